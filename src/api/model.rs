//! A model that has been read and checked.
//!
//! A program starts here: it reads or parses a [`Model`], and then solves it as often as it likes.

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Error, ErrorKind, Options, Outcome, Solution, background, run};
use crate::context::StopToken;
use crate::flatzinc;
use crate::model::{Instance, Output};

/// What messages call FlatZinc that has no file.
const UNNAMED: &str = "model";

/// Variables, constraints and perhaps an objective. A clone is cheap, and several threads may solve one model at once.
#[derive(Clone)]
pub struct Model(Arc<Shared>);

struct Shared {
    instance: Instance,
    /// The place of each output in the model's list.
    outputs: FxHashMap<Arc<str>, usize>,
}

impl Model {
    /// Reads a FlatZinc file, in the text or the JSON form.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or as for [`parse`](Self::parse).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_here(path.as_ref(), &StopToken::new())
    }

    /// Reads a file as [`read`](Self::read) does, but gives up when any thread sets `stop`.
    ///
    /// # Errors
    ///
    /// As for `read`, and with [`ErrorKind::Stopped`] after a stop.
    pub fn read_until(path: impl AsRef<Path>, stop: &StopToken) -> Result<Self, Error> {
        let path = path.as_ref().to_owned();
        background::run_until(stop, move |stop| Self::read_here(&path, stop))
    }

    /// Reads FlatZinc from memory, in the text or the JSON form.
    ///
    /// # Errors
    ///
    /// If it is malformed or unsupported. The message gives the line and the column.
    ///
    /// ```
    /// let error = lenlex::Model::parse("constraint int_le(x, 3); solve satisfy;").unwrap_err();
    /// assert_eq!(error.kind(), lenlex::ErrorKind::Model);
    /// assert!(error.to_string().starts_with("model:1:19: "));
    /// ```
    pub fn parse(flatzinc: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::parse_here(UNNAMED, flatzinc.as_ref(), &StopToken::new())
    }

    /// Reads FlatZinc as [`parse`](Self::parse) does, but gives up when any thread sets `stop`.
    ///
    /// # Errors
    ///
    /// As for `parse`, and with [`ErrorKind::Stopped`] after a stop.
    ///
    /// ```
    /// use lenlex::{ErrorKind, Model, StopToken};
    ///
    /// let token = StopToken::new();
    /// assert!(Model::parse_until("solve satisfy;", &token).is_ok());
    /// token.stop();
    /// assert_eq!(Model::parse_until("solve satisfy;", &token).unwrap_err().kind(), ErrorKind::Stopped);
    /// ```
    pub fn parse_until(flatzinc: impl AsRef<[u8]> + Send + 'static, stop: &StopToken) -> Result<Self, Error> {
        background::run_until(stop, move |stop| Self::parse_here(UNNAMED, flatzinc.as_ref(), stop))
    }

    fn read_here(path: &Path, stop: &StopToken) -> Result<Self, Error> {
        let name = path.display().to_string();
        let unreadable = |error| Error::new(ErrorKind::System, format_args!("{name}: cannot be read: {error}"));
        Self::parse_here(&name, &flatzinc::read_file_bytes(path, stop).map_err(unreadable)?, stop)
    }

    fn parse_here(name: &str, bytes: &[u8], stop: &StopToken) -> Result<Self, Error> {
        let instance = flatzinc::parse(name, bytes, stop).map_err(|error| Error::new(ErrorKind::Model, error))?;
        let outputs = instance.model.outputs.iter().map(|output| output.name.clone()).zip(0..).collect();
        Ok(Self(Arc::new(Shared { instance, outputs })))
    }

    /// Searches for one solution, for [all](Options::all_solutions), or for the best if there is an objective.
    ///
    /// `on_solution` is called on this thread with each solution or, when optimising, with each one that beats all
    /// before it. It ends the run by returning a break. An evaluator that shares no code with the search has checked
    /// every solution against the model.
    ///
    /// The search has threads of its own. After a [stop](Options::stop_token) or at the
    /// [time limit](Options::time_limit), this returns without waiting for them to free their memory.
    ///
    /// # Errors
    ///
    /// If no thread can be started, or on a fault in Lenlex. A model without solutions is no error.
    pub fn solve(
        &self,
        options: &Options,
        mut on_solution: impl FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<Outcome, Error> {
        run::solve(self, options, &mut on_solution)
    }

    pub(super) fn inner(&self) -> &crate::model::Model {
        &self.0.instance.model
    }

    pub(super) fn instance(&self) -> &Instance {
        &self.0.instance
    }

    pub(super) fn output(&self, name: &str) -> Option<&Output> {
        self.0.outputs.get(name).map(|&index| &self.inner().outputs[index])
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("constraints", &self.inner().constraints.len()).finish_non_exhaustive()
    }
}
