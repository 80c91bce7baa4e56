//! The steps that a search has taken, and the proof that is cut from them.
//!
//! Most steps turn out to be of no use. So they go to a scratch file first. One pass backwards finds those that the
//! contradiction rests on, and one pass forwards writes them, deleting each from the checker after its last use.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use rustc_hash::FxHashMap;

use crate::context::Context;

/// Stands for the next premise in the text of a step.
pub const PREMISE: char = '@';
const UNUSED: u32 = 0;
const NEVER_DELETED: u32 = u32::MAX;
/// The checker is told of deletions in batches of this many.
const DELETION_BATCH: usize = 200;

/// A row of the formula or a step, counting from 0. The checker numbers them differently.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id(pub u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// It loads an order. Its premises then form the core, which the checker must keep.
    Order,
    Derivation,
    /// A derivation whose subproof has three steps.
    WithSubproof,
}

impl Kind {
    const ALL: [Self; 3] = [Self::Order, Self::Derivation, Self::WithSubproof];

    /// How many numbers the checker gives out for it.
    fn width(self) -> u32 {
        [0, 1, 4][self as usize]
    }
}

struct Step<'b> {
    kind: Kind,
    premises: &'b [u8],
    text: &'b [u8],
}

pub struct Journal {
    scratch: File,
    /// The lengths of the blocks of whole steps that are in the file, and the block after those.
    stored: Vec<usize>,
    block: Vec<u8>,
    row_count: u32,
    next: u32,
    /// The texts of steps that were reserved.
    filled: FxHashMap<u32, String>,
    failure: Option<io::Error>,
    context: Context,
}

fn word(bytes: &[u8]) -> u32 {
    u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
}

fn steps(mut block: &[u8]) -> impl Iterator<Item = Step<'_>> {
    std::iter::from_fn(move || {
        let (header, rest) = block.split_at_checked(9)?;
        let (premises, rest) = rest.split_at(4 * word(&header[1..]) as usize);
        let text;
        (text, block) = rest.split_at(word(&header[5..]) as usize);
        Some(Step { kind: Kind::ALL[header[0] as usize], premises, text })
    })
}

impl Journal {
    pub fn new(scratch: File, row_count: usize, context: &Context) -> Self {
        let (stored, block, filled, failure) = Default::default();
        let row_count = row_count as u32;
        Self { scratch, stored, block, row_count, next: row_count, filled, failure, context: context.clone() }
    }

    /// Whether there is no point in going on.
    pub fn must_stop(&self) -> bool {
        self.failure.is_some() || self.context.stop.is_stopped()
    }

    pub fn check(&mut self) -> io::Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    /// The step also needs any `premises` that its `text` has no [`PREMISE`] for.
    pub fn add(&mut self, kind: Kind, text: &str, premises: &[Id]) -> Id {
        self.block.push(kind as u8);
        let lengths = [premises.len() as u32, text.len() as u32];
        lengths.into_iter().chain(premises.iter().map(|id| id.0)).for_each(|own| self.block.extend(own.to_le_bytes()));
        self.block.extend(text.as_bytes());
        if self.block.len() >= self.context.tuning.proofs.block_bytes {
            self.failure = self.failure.take().or_else(|| self.scratch.write_all(&self.block).err());
            self.stored.push(self.block.len());
            self.block.clear();
        }
        if self.next >= NEVER_DELETED / 8 {
            self.failure.get_or_insert_with(|| io::Error::other("the proof has too many steps"));
        }
        self.next += 1;
        Id(self.next - 1)
    }

    /// Gives its text to a step that was added without one.
    pub fn fill(&mut self, id: Id, text: String) {
        self.filled.insert(id.0, text);
    }

    fn read(&mut self, index: usize, buffer: &mut Vec<u8>) -> io::Result<()> {
        if self.context.stop.is_stopped() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let Some(&length) = self.stored.get(index) else {
            buffer.clone_from(&self.block);
            return Ok(());
        };
        buffer.resize(length, 0);
        self.scratch.seek(SeekFrom::Start(self.stored[..index].iter().map(|&own| own as u64).sum()))?;
        self.scratch.read_exact(buffer)
    }

    /// By step: the last one that needs it, if any of the `goals` does.
    fn last_uses(&mut self, goals: &[Id]) -> io::Result<Vec<u32>> {
        let (mut uses, mut buffer, mut id) = (vec![UNUSED; self.next as usize], Vec::new(), self.next);
        goals.iter().for_each(|goal| uses[goal.0 as usize] = NEVER_DELETED);
        for index in (0..=self.stored.len()).rev() {
            self.read(index, &mut buffer)?;
            for step in steps(&buffer).collect::<Vec<_>>().into_iter().rev() {
                id -= 1;
                if uses[id as usize] != UNUSED {
                    let user = if step.kind == Kind::Order { NEVER_DELETED } else { id };
                    step.premises
                        .chunks(4)
                        .for_each(|own| uses[word(own) as usize] = uses[word(own) as usize].max(user));
                }
            }
        }
        Ok(uses)
    }

    /// Writes the steps that the `goals` rest on, and returns how many those are.
    pub fn write(&mut self, goals: &[Id], out: &mut dyn Write) -> io::Result<usize> {
        self.check()?;
        let mut uses = self.last_uses(goals)?;
        // By step: the checker's number for it. It is 0 for an order.
        let mut numbers: Vec<u32> = (1..=self.row_count).collect();
        let (mut last_number, mut count) = (self.row_count, 0);
        let (mut buffer, mut line, mut dead, mut digits) = (Vec::new(), Vec::new(), Vec::new(), itoa::Buffer::new());
        for index in 0..=self.stored.len() {
            self.read(index, &mut buffer)?;
            for step in steps(&buffer) {
                let id = numbers.len() as u32;
                numbers.push(0);
                if uses[id as usize] == UNUSED {
                    continue;
                }
                line.clear();
                if dead.len() >= DELETION_BATCH || (step.kind == Kind::Order && !dead.is_empty()) {
                    line.extend(b"del id");
                    dead.drain(..)
                        .for_each(|own: u32| line.extend([b" ", digits.format(own).as_bytes()].into_iter().flatten()));
                    line.extend(b";\n");
                }
                let text = self.filled.get(&id).map_or(step.text, String::as_bytes);
                let mut parts = text.split(|&byte| char::from(byte) == PREMISE);
                line.extend(parts.next().unwrap_or_default());
                for (part, premise) in parts.zip(step.premises.chunks(4)) {
                    line.extend(digits.format(numbers[word(premise) as usize]).as_bytes());
                    line.extend(part);
                }
                line.extend(b";\n");
                out.write_all(&line)?;
                (last_number, count) = (last_number + step.kind.width(), count + 1);
                numbers[id as usize] = if step.kind == Kind::Order { 0 } else { last_number };
                for premise in step.premises.chunks(4).map(word).filter(|&own| own >= self.row_count) {
                    if uses[premise as usize] == id && numbers[premise as usize] > 0 {
                        uses[premise as usize] = NEVER_DELETED;
                        dead.push(numbers[premise as usize]);
                    }
                }
            }
        }
        Ok(count)
    }
}
