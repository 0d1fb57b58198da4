//! Dolphin's GDB stub. It answers between two stretches of emulation without the game being stopped, and after each
//! write it drops the code that it has translated. While the player has paused, it does not answer at all.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use super::{Memory, locate};
use crate::{Address, Error};

/// The stub's packets hold 10,000 characters, and a byte takes two.
const MAX_BYTES: usize = 4096;
const MAX_PACKET: u64 = 10_000;
/// How long the first answer may take. Later ones have no limit, because a pause has none.
const GREETING_TIME: Duration = Duration::from_secs(10);
/// Soon after the connection, another of Dolphin's threads pauses the game for the debugger. If the game was told to
/// go on before that, it stays paused and the stub stays silent. Nothing shows when that has happened.
const SETTLING_TIME: Duration = Duration::from_secs(1);

trait Socket: Read + Write {
    fn limit_reads(&self, time: Option<Duration>) -> io::Result<()>;
}

impl Socket for TcpStream {
    fn limit_reads(&self, time: Option<Duration>) -> io::Result<()> {
        self.set_read_timeout(time)
    }
}

#[cfg(unix)]
impl Socket for std::os::unix::net::UnixStream {
    fn limit_reads(&self, time: Option<Duration>) -> io::Result<()> {
        self.set_read_timeout(time)
    }
}

fn open(address: &str) -> io::Result<Box<dyn Socket>> {
    #[cfg(unix)]
    if address.contains('/') || !address.contains(':') {
        return Ok(Box::new(std::os::unix::net::UnixStream::connect(address)?));
    }
    let stream = TcpStream::connect(address)?;
    stream.set_nodelay(true)?;
    Ok(Box::new(stream))
}

fn checksum(packet: &[u8]) -> u8 {
    packet.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

fn from_hex(pair: &[u8]) -> Option<u8> {
    u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok()
}

fn nonsense(packet: &[u8]) -> Error {
    Error::BadAnswer(String::from_utf8_lossy(&packet[..packet.len().min(40)]).into())
}

pub struct Stub(BufReader<Box<dyn Socket>>);

impl Stub {
    pub fn connect(address: &str) -> Result<Self, Error> {
        let absent = |reason| Error::NoStub { address: address.into(), reason };
        let mut stub = Self(BufReader::new(open(address).map_err(absent)?));
        stub.0.get_ref().limit_reads(Some(GREETING_TIME)).map_err(absent)?;
        stub.send("?")?;
        stub.receive()?;
        stub.0.get_ref().limit_reads(None).map_err(absent)?;
        std::thread::sleep(SETTLING_TIME);
        stub.send("c")?;
        Ok(stub)
    }

    fn send(&mut self, packet: &str) -> Result<(), Error> {
        let framed = format!("${packet}#{:02x}", checksum(packet.as_bytes()));
        self.0.get_mut().write_all(framed.as_bytes()).map_err(|_| Error::Gone)
    }

    /// What comes before the next `mark`.
    fn until(&mut self, mark: u8) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.0.by_ref().take(MAX_PACKET).read_until(mark, &mut bytes).map_err(|_| Error::Gone)?;
        match bytes.pop() {
            Some(last) if last == mark => Ok(bytes),
            _ if bytes.len() as u64 + 1 == MAX_PACKET => Err(nonsense(&bytes)),
            _ => Err(Error::Gone),
        }
    }

    /// The next packet. The stub neither waits for acknowledgements nor sends anything again, so none is sent.
    fn receive(&mut self) -> Result<Vec<u8>, Error> {
        self.until(b'$')?;
        let packet = self.until(b'#')?;
        let mut sum = [0; 2];
        self.0.read_exact(&mut sum).map_err(|_| Error::Gone)?;
        if from_hex(&sum) == Some(checksum(&packet)) { Ok(packet) } else { Err(nonsense(&packet)) }
    }

    fn ask(&mut self, request: &str) -> Result<Vec<u8>, Error> {
        self.send(request)?;
        loop {
            // Reports that the game has stopped, and an empty packet after them, come unasked.
            let answer = self.receive()?;
            if !matches!(answer.first(), None | Some(b'T' | b'S')) {
                return Ok(answer);
            }
        }
    }
}

/// An error is `E` and two digits. Data never has an odd length.
fn refusal(answer: &[u8], address: Address, length: usize) -> Error {
    if let [b'E', _, _] = answer { Error::OutsideMemory { address, length } } else { nonsense(answer) }
}

impl Memory for Stub {
    fn read(&mut self, mut address: Address, buffer: &mut [u8]) -> Result<(), Error> {
        locate(address, buffer.len())?;
        for piece in buffer.chunks_mut(MAX_BYTES) {
            let answer = self.ask(&format!("m{address},{:x}", piece.len()))?;
            let bytes: Option<Vec<u8>> = answer.chunks(2).map(from_hex).collect();
            let bytes = bytes.filter(|_| answer.len() == 2 * piece.len());
            piece.copy_from_slice(&bytes.ok_or_else(|| refusal(&answer, address, piece.len()))?);
            address = address.wrapping_add(MAX_BYTES as i32);
        }
        Ok(())
    }

    fn write(&mut self, address: Address, bytes: &[u8]) -> Result<(), Error> {
        // A read is far cheaper for Dolphin than a write, and mods write the same values frame after frame.
        let mut old = vec![0; bytes.len()];
        self.read(address, &mut old)?;
        if old == bytes { Ok(()) } else { self.write_code(address, bytes) }
    }

    fn write_code(&mut self, mut address: Address, bytes: &[u8]) -> Result<(), Error> {
        locate(address, bytes.len())?;
        for piece in bytes.chunks(MAX_BYTES) {
            let digits: String = piece.iter().map(|byte| format!("{byte:02x}")).collect();
            let answer = self.ask(&format!("M{address},{:x}:{digits}", piece.len()))?;
            if answer != b"OK" {
                return Err(refusal(&answer, address, piece.len()));
            }
            address = address.wrapping_add(MAX_BYTES as i32);
        }
        Ok(())
    }
}
