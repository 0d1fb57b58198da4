//! A `.dzr` or `.dzs` file: a table of chunks, and their data.

use super::Game;
use super::chunk::Chunk;
use super::records::{Exit, Kind, Span, Waypoint};
use crate::error::{Error, Result, each, fit};
use crate::values::{Hex, Name};
use crate::wire::{Reader, Wire, record};

/// With every kind of chunk on every layer, a file has fewer than 300.
const MAX_CHUNKS: usize = 512;
const DANGLING: &str = "this path runs past the last of the waypoints";

/// A list for each chunk, in the order of the table.
type ByChunk<T> = Vec<Vec<T>>;

record! {
    struct Row {
        tag: Name<4>,
        count: u32,
        offset: u32,
    }
}

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Dzx {
    pub chunks: Vec<Chunk>,
    /// What lies between the table and the first data.
    pub gap: Hex,
}

impl Dzx {
    pub fn read(bytes: &[u8], game: Game) -> Result<Self> {
        let mut file = Reader::new(bytes);
        let rows: Vec<Row> = file.field("chunks")?;
        if rows.len() > MAX_CHUNKS {
            return Err(Error::damaged(0, "chunks.count", format!("{} is over the limit of {MAX_CHUNKS}", rows.len())));
        }
        // The maps of Twilight Princess use this format too, with shorter records under the tags of chests.
        let has = |tag: &[u8]| rows.iter().any(|row| row.tag.0.starts_with(tag));
        let is_map = has(b"MPA") && !has(b"PLYR") && !has(b"STAG");
        let kind = |row: &Row| if is_map && row.tag.0.starts_with(b"TRE") { Kind::Unknown } else { Kind::of(row.tag) };

        let is_covered = |offset: u32| {
            let end = |row: &Row| u64::from(row.offset) + u64::from(row.count) * kind(row).entry_size(game) as u64;
            rows.iter().any(|row| row.offset < offset && u64::from(offset) < end(row))
        };
        let data = file.position()..=bytes.len();
        let has_place = |row: &Row| row.count > 0 || (data.contains(&(row.offset as usize)) && !is_covered(row.offset));
        let mut order: Vec<_> = (0..rows.len()).filter(|&index| has_place(&rows[index])).collect();
        order.sort_by_key(|&index| (rows[index].offset, rows[index].count > 0));
        let start = |place: usize| order.get(place).map_or(usize::MAX, |&index| rows[index].offset as usize);

        let mut chunks: Vec<_> =
            rows.iter().map(|row| Chunk { offset_when_empty: Some(row.offset), ..Chunk::new(row.tag) }).collect();
        for (place, &index) in order.iter().enumerate() {
            let (row, chunk) = (&rows[index], &mut chunks[index]);
            (chunk.place, chunk.offset_when_empty) = (Some(place), None);
            let named = |error: Error| error.under(format_args!("chunks[{index}] ({})", row.tag.text()));
            if start(place) < file.position() {
                return Err(named(Error::damaged(12 + 12 * index, "offset", "it points into the table of chunks")));
            }
            let reader = Reader::new(&bytes[..start(place + 1).min(bytes.len())]).at(start(place));
            if kind(row) == Kind::Unknown && row.count > 0 {
                file.at(start(place)).take("data", 1).map_err(named)?;
            } else if kind(row) == Kind::Exits {
                check_game(&reader, row.count as usize, game, start(place + 1) <= bytes.len()).map_err(named)?;
            }
            let align = if place + 1 == order.len() && bytes.len().is_multiple_of(32) { 32 } else { 4 };
            chunk.read(reader, kind(row), row.count as usize, game, align).map_err(named)?;
        }
        let gap = Hex(bytes[file.position()..start(0).min(bytes.len())].into());
        let mut dzx = Self { chunks, gap };
        if let Some((chunk, path)) = dzx.dangling_path() {
            let offset = rows[chunk].offset as usize + path * Kind::of(rows[chunk].tag).entry_size(game);
            return Err(Error::damaged(offset, format!("chunks[{chunk}].paths[{path}]"), DANGLING));
        }
        dzx.hand_out_waypoints();
        Ok(dzx)
    }

    /// The first chunk with this tag, which is the one that the games read.
    pub fn find(&self, tag: Name<4>) -> Option<usize> {
        self.chunks.iter().position(|chunk| chunk.tag == tag && chunk.raw.is_none())
    }

    pub fn exits(&self) -> impl Iterator<Item = &Exit> {
        self.chunks.iter().flat_map(|chunk| &chunk.exits)
    }

    /// Moves waypoints into their paths, if writing them out in turn would put them back where they were.
    fn hand_out_waypoints(&mut self) {
        for index in (0..self.chunks.len()).rev() {
            let Kind::Paths(tag) = self.chunks[index].kind() else { continue };
            let Some(source) = self.find(tag) else { continue };
            let mut table = std::mem::take(&mut self.chunks[source].waypoints);
            for path in self.chunks[index].paths.iter_mut().rev() {
                let Some(span) = path.listed.filter(|span| span.range().end == table.len()) else { break };
                (path.waypoints, path.listed) = (table.split_off(span.first as usize), None);
            }
            self.chunks[source].waypoints = table;
            // A path that shares waypoints with a later one needs them to stay in the table.
            if self.dangling_path().is_some() {
                let mut table = std::mem::take(&mut self.chunks[source].waypoints);
                for path in self.chunks[index].paths.iter_mut().filter(|path| path.listed.is_none()) {
                    path.listed = Some(Span { first: table.len() as u32, count: path.waypoints.len() as u16 });
                    table.append(&mut path.waypoints);
                }
                self.chunks[source].waypoints = table;
            }
        }
    }

    /// The chunk and index of a path that runs past the listed waypoints.
    fn dangling_path(&self) -> Option<(usize, usize)> {
        self.chunks.iter().enumerate().find_map(|(index, chunk)| {
            let Kind::Paths(tag) = chunk.kind() else { return None };
            let listed = self.chunks[self.find(tag)?].waypoints.len();
            let dangles = |span: Span| span.count > 0 && span.range().end > listed;
            Some((index, chunk.paths.iter().position(|path| path.listed.is_some_and(dangles))?))
        })
    }

    /// For each chunk, where its paths' waypoints will lie, and the waypoints that it takes from paths.
    fn gather_waypoints(&self) -> Result<(ByChunk<Span>, ByChunk<Waypoint>)> {
        let mut gathered = vec![Vec::new(); self.chunks.len()];
        let spans = each("chunks", &self.chunks, |chunk| {
            let Kind::Paths(tag) = chunk.kind() else { return Ok(Vec::new()) };
            let source = self.find(tag);
            each("paths", &chunk.paths, |path| match (path.listed, source) {
                (Some(_), _) if !path.waypoints.is_empty() => {
                    Err(Error::mistake("listed", "a path with `waypoints` of its own cannot have this too"))
                }
                (Some(span), _) => Ok(span),
                (None, None) => Err(Error::mistake("", format!("it needs a chunk {{\"tag\": {:?}}}", tag.text()))),
                (None, Some(source)) => {
                    let first = fit(self.chunks[source].waypoints.len() + gathered[source].len(), "waypoints")?;
                    gathered[source].extend(path.waypoints.iter().cloned());
                    Ok(Span { first, count: fit(path.waypoints.len(), "waypoints")? })
                }
            })
        })?;
        Ok((spans, gathered))
    }

    pub fn write(&self, game: Game) -> Result<Vec<u8>> {
        if let Some((chunk, path)) = self.dangling_path() {
            return Err(Error::mistake(format!("chunks[{chunk}].paths[{path}].listed"), DANGLING));
        }
        let (spans, gathered) = self.gather_waypoints()?;
        let mut order: Vec<_> = (0..self.chunks.len()).collect();
        order.sort_by_key(|&index| self.chunks[index].place.unwrap_or(usize::MAX));
        let mut out = vec![0; 4 + 12 * self.chunks.len()];
        out.extend(&self.gap.0);
        let mut rows: Vec<_> = self.chunks.iter().map(|chunk| Row { tag: chunk.tag, count: 0, offset: 0 }).collect();
        for index in order {
            let (chunk, row) = (&self.chunks[index], &mut rows[index]);
            row.count = (chunk.count() + gathered[index].len()) as u32;
            if let Some(offset) = chunk.offset_when_empty.filter(|_| row.count == 0 && chunk.raw.is_none()) {
                row.offset = offset;
                continue;
            } else if chunk.place.is_none() {
                out.resize(out.len().next_multiple_of(4), 0xFF);
            }
            row.offset = out.len() as u32;
            let written = chunk.write(game, &spans[index], &gathered[index], &mut out);
            written.map_err(|error| error.under(format_args!("chunks[{index}]")))?;
        }
        let mut table = Vec::new();
        rows.write(&mut table);
        out[..table.len()].copy_from_slice(&table);
        Ok(out)
    }
}

/// Nothing in a file names its game, but exits of the wrong size soon stop starting with a stage's name.
/// `is_whole` says that the chunk ends at the next one, and so was not cut short.
fn check_game(chunk: &Reader, count: usize, game: Game, is_whole: bool) -> Result<()> {
    let fits = |game: Game| {
        let mut reader = chunk.clone();
        (0..count).all(|_| {
            Exit::read(&mut reader, game).is_ok_and(|Exit { stage, .. }| {
                let mut bytes = stage.0.iter().skip_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_');
                stage.0[0] != 0 && bytes.all(|&byte| byte == 0)
            })
        })
    };
    let other = if game == Game::WindWaker { Game::TwilightPrincess } else { Game::WindWaker };
    if !fits(game) && fits(other) && (is_whole || count > 1) {
        let size = Kind::Exits.entry_size(other);
        let problem = format!("these have {size} bytes each, as in {other}, and not as in {game}");
        return Err(Error::damaged(chunk.position(), "exits", problem));
    }
    Ok(())
}
