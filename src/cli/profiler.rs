//! Sends the search tree to CP-Profiler, which the MiniZinc IDE has built in.
//!
//! The protocol is in the MiniZinc Handbook, under "CP-Profiler". Its text has the size of a message in big-endian
//! order like all other numbers, but the profiler reads it as little-endian.

use std::io::{self, BufWriter, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::Path;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use lenlex::internals::{Canvas, NodeKind, TreeNode};

/// A profiler that takes nothing for this long is given up.
const PATIENCE: Duration = Duration::from_secs(5);

const NODE: u8 = 0;
const DONE: u8 = 1;
const START: u8 = 2;
const RESTART: u8 = 3;

const LABEL: u8 = 0;
const INFO: u8 = 2;
const VERSION: [u8; 5] = [3, 0, 0, 0, 3];

/// The value of `--cp-profiler`.
#[derive(Clone, Copy)]
pub struct Address {
    execution: i64,
    port: u16,
}

impl std::str::FromStr for Address {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |(execution, port): (&str, &str)| {
            Some(Self { execution: execution.parse().ok()?, port: port.parse().ok()? })
        };
        text.split_once(',').and_then(parse).ok_or("use a number for the run and a port, as in 1,6565")
    }
}

pub struct Profiler {
    /// `None` once it is closed or has failed.
    stream: Mutex<Option<BufWriter<TcpStream>>>,
    tree: AtomicI32,
}

fn text_field(field: u8, text: &str) -> Vec<u8> {
    [&[field][..], &(text.len() as u32).to_be_bytes(), text.as_bytes()].concat()
}

fn write_message(stream: &mut impl Write, parts: &[&[u8]]) -> io::Result<()> {
    let message = parts.concat();
    stream.write_all(&(message.len() as u32).to_le_bytes()).and_then(|()| stream.write_all(&message))
}

impl Profiler {
    /// The profiler listens on this machine.
    pub fn connect(Address { execution, port }: Address, model: &Path) -> Result<Self, String> {
        let name = model.file_name().unwrap_or_default().to_string_lossy();
        let info = serde_json::json!({ "has_restarts": true, "name": name, "execution_id": execution });
        let connect = || -> io::Result<_> {
            let stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port))?;
            stream.set_write_timeout(Some(PATIENCE))?;
            let mut stream = BufWriter::new(stream);
            write_message(&mut stream, &[&[START], &VERSION, &text_field(INFO, &info.to_string())]).map(|()| stream)
        };
        let stream = connect().map_err(|error| format!("no profiler answers on port {port}: {error}"))?;
        Ok(Self { stream: Mutex::new(Some(stream)), tree: AtomicI32::new(-1) })
    }

    fn send(&self, parts: &[&[u8]]) {
        let mut stream = self.stream.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(Err(error)) = stream.as_mut().map(|stream| write_message(stream, parts)) {
            log::warn!("the search goes on without the profiler: {error}");
            stream.take().map(BufWriter::into_parts);
        }
    }

    /// It does not wait for a search that is stuck in a write, as the run must end on time.
    pub fn close(&self) {
        if let Some(mut stream) = self.stream.try_lock().ok().and_then(|mut stream| stream.take()) {
            _ = stream.get_ref().set_write_timeout(Some(PATIENCE / 50));
            _ = write_message(&mut stream, &[&[DONE]]).and_then(|()| stream.flush());
            drop(stream.into_parts());
        }
    }
}

impl Canvas for Profiler {
    fn add(&self, TreeNode { number, place, kind, label }: TreeNode) {
        let (tree, thread) = (self.tree.load(Relaxed), -1);
        let (parent, child) = place.map_or((-1, -1), |(parent, child)| (parent as i32, child.into()));
        let (status, children) = match kind {
            NodeKind::Solution => (0, 0),
            NodeKind::Failure => (1, 0),
            NodeKind::Branch => (2, 2),
            NodeKind::Skipped => (3, 0),
        };
        let numbers = [number as i32, tree, thread, parent, tree, thread, child, children].map(i32::to_be_bytes);
        self.send(&[&[NODE], numbers.as_flattened(), &[status], &text_field(LABEL, &label)]);
    }

    fn restart(&self) {
        let info = serde_json::json!({ "restart_id": self.tree.fetch_add(1, Relaxed) + 1 });
        self.send(&[&[RESTART], &text_field(INFO, &info.to_string())]);
    }
}
