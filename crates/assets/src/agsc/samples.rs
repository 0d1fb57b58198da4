//! The sample directory and the sample data, to WAV files and back.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::adpcm::{self, FRAME_BYTES, FRAME_SAMPLES, Predictors};
use crate::error::{Error, Result, each, fit};
use crate::values::is_default;
use crate::wire::{Reader, Wire, record, write_each};
use crate::{Exported, wav};

const END: [u8; 4] = [0xFF; 4];
const ENTRY_SIZE: usize = 32;
const DECODER_SIZE: usize = 40;
const ALIGN: usize = 32;
const MAX_LENGTH: u32 = 0xFF_FFFF;
/// Samples may share their bytes, but not so often that a small file fills the memory with copies.
const MAX_SHARING: usize = 8;

const ADPCM: u8 = 0;
/// With a table behind its decoder settings, for starting in the middle.
const ADPCM_SEEKABLE: u8 = 1;
const PCM: u8 = 2;

record! {
    #[derive(Default)]
    struct Entry {
        id: u16,
        unknown_2: u16,
        offset: u32,
        unknown_8: u32,
        base_note: u8,
        unknown_d: u8,
        rate: u16,
        encoding_and_length: u32,
        loop_start: u32,
        loop_length: u32,
        decoder_offset: u32,
    }
}

record! {
    struct Decoder {
        frame_size: u16,
        first_header: u8,
        loop_header: u8,
        /// The two samples before the loop's start, the earlier first.
        loop_history: [i16; 2],
        predictors: Predictors,
    }
}

/// A sample as the JSON has it. Its rate and length are those of its WAV file.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Sample {
    id: u16,
    /// Missing for an encoding that is not known.
    #[serde(skip_serializing_if = "Option::is_none")]
    wav: Option<String>,
    base_note: u8,
    loop_start: u32,
    loop_length: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    unknown_2: u16,
    #[serde(default, skip_serializing_if = "is_default")]
    unknown_8: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    unknown_d: u8,
    /// Its index in the original directory. A new sample has none.
    original: Option<usize>,
}

/// A sample as the file has it.
#[derive(Clone, Default)]
struct Stored {
    entry: Entry,
    decoder: Option<Decoder>,
    /// What follows the decoder settings.
    table: Vec<u8>,
    data: Vec<u8>,
}

impl Stored {
    fn encoding(&self) -> u8 {
        self.entry.encoding_and_length.to_be_bytes()[0]
    }

    fn length(&self) -> usize {
        (self.entry.encoding_and_length & MAX_LENGTH) as usize
    }

    fn decode(&self) -> Option<Vec<i16>> {
        match (self.encoding(), &self.decoder) {
            (ADPCM | ADPCM_SEEKABLE, Some(decoder)) => {
                Some(adpcm::decode(&self.data, &decoder.predictors, self.length()))
            }
            (PCM, _) => Some(self.data.as_chunks().0.iter().copied().map(i16::from_be_bytes).collect()),
            _ => None,
        }
    }

    /// Takes another sound, and says how well.
    fn encode(&mut self, samples: &[i16]) -> Result<String> {
        if samples.is_empty() || samples.len() > MAX_LENGTH as usize {
            return Err(Error::mistake("wav", format!("it has {} samples; 1 to {MAX_LENGTH} fit", samples.len())));
        }
        let encoding = if self.encoding() == PCM { PCM } else { ADPCM };
        self.entry.encoding_and_length = u32::from(encoding) << 24 | samples.len() as u32;
        if encoding == PCM {
            self.data = samples.iter().flat_map(|sample| sample.to_be_bytes()).collect();
        } else {
            let (predictors, data) = adpcm::encode(samples);
            let (frame_size, first_header) = (FRAME_BYTES as u16, data[0]);
            self.decoder = Some(Decoder { frame_size, first_header, loop_header: 0, loop_history: [0; 2], predictors });
            (self.data, self.table) = (data, Vec::new());
        }
        let quality = adpcm::quality(samples, &self.decode().unwrap_or_default());
        let quality = quality.map_or("without loss".into(), |ratio| format!("at {ratio:.1} dB of signal to noise"));
        Ok(format!("encoded {} samples {quality}", samples.len()))
    }

    /// Stores the state that the decoder must have when it jumps back to the start of the loop.
    fn prepare_loop(&mut self) -> Result<()> {
        let Entry { loop_start, loop_length, .. } = self.entry;
        if loop_length == 0 {
            return Ok(());
        } else if u64::from(loop_start) + u64::from(loop_length) > self.length() as u64 {
            let problem = format!("the loop ends after the sound's {} samples; shorten it, or set 0", self.length());
            return Err(Error::mistake("loop_length", problem));
        }
        if let (Some(samples), false, Some(decoder)) = (self.decode(), self.encoding() == PCM, &mut self.decoder) {
            let start = loop_start as usize;
            decoder.loop_header = self.data[start / FRAME_SAMPLES * FRAME_BYTES];
            decoder.loop_history = [2, 1].map(|back| start.checked_sub(back).map_or(0, |at| samples[at]));
        }
        Ok(())
    }
}

/// The two chunks, and the samples in them.
pub(super) struct Bank<'a> {
    directory: &'a [u8],
    data: &'a [u8],
    samples: Vec<Stored>,
}

impl<'a> Bank<'a> {
    pub fn read(directory: &Reader<'a>, data: &Reader<'a>) -> Result<Self> {
        let (mut reader, mut entries) = (directory.clone(), Vec::<Entry>::new());
        while !directory.rest().is_empty() && !reader.rest().starts_with(&END[..2]) {
            entries.push(reader.field(&format!("samples[{}]", entries.len()))?);
        }
        // What has no size of its own is taken to reach to the next thing.
        let starts = |of: fn(&Entry) -> u32| entries.iter().map(of).collect::<BTreeSet<_>>();
        let (data_starts, decoder_starts) = (starts(|entry| entry.offset), starts(|entry| entry.decoder_offset));
        let extent = |starts: &BTreeSet<u32>, chunk: &Reader, start: u32| {
            let next = starts.range(start..).nth(1).map_or(chunk.rest().len(), |&next| next as usize);
            next.saturating_sub(start as usize)
        };
        let at = |chunk: &Reader<'a>, offset: u32| chunk.at(chunk.position().saturating_add(offset as usize));
        let mut allowance = MAX_SHARING.saturating_mul(directory.rest().len() + data.rest().len());
        let samples = each("samples", entries.iter().cloned(), |entry| {
            let Entry { offset, decoder_offset, .. } = entry;
            let mut sample = Stored { entry, ..Stored::default() };
            if decoder_offset != 0 {
                let mut reader = at(directory, decoder_offset);
                sample.decoder = Some(reader.field("decoder")?);
                if sample.encoding() != ADPCM {
                    let size = extent(&decoder_starts, directory, decoder_offset).saturating_sub(DECODER_SIZE);
                    sample.table = reader.take("decoder table", size)?.into();
                }
            }
            let size = match sample.encoding() {
                ADPCM | ADPCM_SEEKABLE => adpcm::size(sample.length()),
                PCM => 2 * sample.length(),
                _ => extent(&data_starts, data, offset),
            };
            sample.data = at(data, offset).take("data", size)?.into();
            allowance = allowance.checked_sub(size + sample.table.len()).ok_or_else(|| {
                Error::damaged(at(data, offset).position(), "data", "too many samples share these bytes")
            })?;
            Ok(sample)
        })?;
        Ok(Self { directory: directory.rest(), data: data.rest(), samples })
    }

    pub fn export(&self, folder: &str, exported: &mut Exported) -> Vec<Sample> {
        let mut ids = BTreeSet::new();
        let samples = self.samples.iter().enumerate().map(|(index, stored)| {
            let Entry { id, base_note, loop_start, loop_length, unknown_2, unknown_8, unknown_d, .. } = stored.entry;
            let wav = stored.decode().map(|samples| {
                let name =
                    if ids.insert(id) { format!("{folder}/{id}.wav") } else { format!("{folder}/{id}-{index}.wav") };
                exported.sounds.push((name.clone(), wav::write(stored.entry.rate, &samples)));
                name
            });
            if wav.is_none() {
                exported.notes.push(format!("sample {id} is kept without a WAV file: its encoding is not known"));
            }
            Sample {
                id,
                wav,
                base_note,
                loop_start,
                loop_length,
                unknown_2,
                unknown_8,
                unknown_d,
                original: Some(index),
            }
        });
        samples.collect()
    }

    /// The directory and the data for these samples. A sound that did not change is not encoded again.
    pub fn import(
        &self,
        samples: &[Sample],
        load: &mut dyn FnMut(&str) -> Result<Vec<u8>>,
        notes: &mut Vec<String>,
    ) -> Result<(Vec<u8>, Vec<u8>)> {
        let mut stored = each("samples", samples, |sample| self.restore(sample, load, notes))?;
        let is_same = |(new, old): (&Stored, &Stored)| {
            let layout =
                |Stored { entry, .. }: &Stored| (entry.offset, entry.decoder_offset, entry.encoding_and_length);
            layout(new) == layout(old) && new.decoder == old.decoder && new.data == old.data
        };
        let ids = |samples: &[Stored]| samples.iter().map(|sample| sample.entry.id).collect::<Vec<_>>();
        let mut directory = Vec::new();
        if ids(&stored) != ids(&self.samples) {
            let mut seen = BTreeMap::new();
            each("samples", samples.iter().enumerate(), |(index, sample)| match seen.insert(sample.id, index) {
                _ if sample.id == u16::MAX => Err(Error::mistake("id", "this id would end the directory")),
                Some(other) => Err(Error::mistake("id", format!("samples[{other}] has this id too"))),
                None => Ok(()),
            })?;
            // The sound engine finds a sample by binary search.
            stored.sort_by_key(|sample| sample.entry.id);
        } else if stored.iter().zip(&self.samples).all(is_same) {
            stored.iter().for_each(|sample| sample.entry.write(&mut directory));
            directory.extend(&self.directory[directory.len()..]);
            return Ok((directory, self.data.into()));
        }

        let (mut decoders, mut data) = (Vec::new(), Vec::new());
        let decoders_at = stored.len() * ENTRY_SIZE + END.len();
        for Stored { entry, decoder, table, data: own } in &stored {
            let decoder_offset = if decoder.is_some() { fit(decoders_at + decoders.len(), "samples")? } else { 0 };
            Entry { offset: fit(data.len(), "samples")?, decoder_offset, ..*entry }.write(&mut directory);
            write_each(decoder.as_slice(), &mut decoders);
            decoders.extend(table);
            decoders.resize(decoders.len().next_multiple_of(4), 0);
            data.extend(own);
            data.resize(data.len().next_multiple_of(ALIGN), 0);
        }
        directory.extend(END.into_iter().chain(decoders));
        Ok((directory, data))
    }

    fn restore(
        &self,
        sample: &Sample,
        load: &mut dyn FnMut(&str) -> Result<Vec<u8>>,
        notes: &mut Vec<String>,
    ) -> Result<Stored> {
        let mut stored = match sample.original.map(|index| self.samples.get(index)) {
            Some(Some(original)) => original.clone(),
            Some(None) => {
                return Err(Error::mistake("original", "there was no such sample; leave it out for a new one"));
            }
            None if sample.wav.is_none() => return Err(Error::mistake("wav", "a new sample needs a file")),
            None => Stored::default(),
        };
        let &Sample { id, base_note, loop_start, loop_length, unknown_2, unknown_8, unknown_d, .. } = sample;
        let mut needs_loop = (loop_start, loop_length) != (stored.entry.loop_start, stored.entry.loop_length);
        stored.entry =
            Entry { id, base_note, loop_start, loop_length, unknown_2, unknown_8, unknown_d, ..stored.entry };
        if let Some(name) = &sample.wav {
            let sound = load(name).and_then(|bytes| wav::read(&bytes).map_err(|error| error.inside(name)));
            let sound = sound.map_err(|error| Error::mistake("wav", error.to_string()))?;
            let too_fast = || Error::mistake("wav", format!("{name} has {} Hz, and at most 65535 fit", sound.rate));
            stored.entry.rate = sound.rate.try_into().map_err(|_| too_fast())?;
            if stored.decode().is_none_or(|samples| samples != sound.samples) {
                let mixed = if sound.channels > 1 { "mixed down to mono and " } else { "" };
                notes.push(format!("{name}: {mixed}{}", stored.encode(&sound.samples)?));
                needs_loop = true;
            }
        }
        if needs_loop {
            stored.prepare_loop()?;
        }
        Ok(stored)
    }
}
