//! The GDB client over TCP, against a stand-in that answers as Dolphin does.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::thread::{self, JoinHandle};

use tombolo_live::{Address, Emulator, Error};

/// Gives these answers in turn and hangs up. The thread's result is what it was asked.
fn stub(answers: &[&str]) -> (Emulator, JoinHandle<Vec<String>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut emulator = Emulator::default();
    emulator.gdb = Some(listener.local_addr().unwrap().to_string());
    let answers: Vec<String> = ["$S05#B8", ""].iter().chain(answers).map(|answer| format!("+{answer}")).collect();
    let serve = move || {
        let mut stream = BufReader::new(listener.accept().unwrap().0);
        let exchange = |answer: String| {
            let mut request = Vec::new();
            stream.read_until(b'#', &mut request).and_then(|_| stream.read_exact(&mut [0; 2])).unwrap();
            stream.get_mut().write_all(answer.as_bytes()).unwrap();
            String::from_utf8(request).unwrap()
        };
        answers.into_iter().map(exchange).collect()
    };
    (emulator, thread::spawn(serve))
}

#[test]
fn the_stub_is_read_and_written_until_it_hangs_up() {
    let (emulator, asked) = stub(&["$S05#B8$#00$E0000001#96", "$01#61", "$01#61", "$OK#9A", "$E00#A5", "$01#00"]);
    let (mut memory, at) = (emulator.attach().unwrap(), Address(0x8000_0000));
    assert_eq!(memory.read_u32(at).unwrap(), 0xe000_0001);
    memory.write(at, &[1]).and_then(|()| memory.write(at, &[2])).unwrap();
    assert!(matches!(memory.read_u32(Address(0x9000_0000)), Err(Error::OutsideMemory { .. })));
    assert!(matches!(memory.read_u32(Address(0x817f_fffe)), Err(Error::OutsideMemory { .. })));
    assert!(matches!(memory.read(at, &mut [0]), Err(Error::BadAnswer(_))));
    assert_eq!(
        asked.join().unwrap().concat(),
        "$?#$c#$m80000000,4#$m80000000,1#$m80000000,1#$M80000000,1:02#$m90000000,4#$m80000000,1#"
    );
    assert!(matches!(memory.read_u32(at), Err(Error::Gone)));
}
