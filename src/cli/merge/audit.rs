//! Compares the checks that a file states with those of what it holds.
//!
//! The reader passes every check, solution and status of a file to its [`Audit`]. An error says how the file is
//! damaged.

use crate::cli::shard_file::{Check, Format, Header};

pub struct Audit {
    /// Of all that has passed. `None` for a format without checks.
    found: Option<Check>,
    /// For the solution or status that comes next.
    stated: Option<Check>,
    has_status: bool,
}

type Finding = Result<(), String>;

impl Audit {
    pub fn new(header: Header) -> Self {
        let found = (header.format == Format::Checked).then(|| Check::start(header));
        Self { found, stated: None, has_status: false }
    }

    pub fn expect_check(&mut self, check: Check) -> Finding {
        match self.stated.replace(check) {
            _ if self.found.is_none() => Err("its header says format 1, but it has checks".into()),
            Some(_) => Err("a check has no solution after it".into()),
            None => self.check_not_ended(),
        }
    }

    /// Nothing but comments may follow the status.
    pub fn check_not_ended(&self) -> Finding {
        if self.has_status { Err("it goes on after its status".into()) } else { Ok(()) }
    }

    pub fn solution(&mut self, text: &[u8]) -> Finding {
        let Some(found) = self.found else { return Ok(()) };
        self.compare(found.after_solution(text), "solution")
    }

    /// `pending` is the text since the last solution.
    pub fn status(&mut self, pending: &[u8], line: &[u8]) -> Finding {
        let Some(found) = self.found else { return Ok(()) };
        if !pending.is_empty() {
            return Err("a solution has lost its end".into());
        }
        self.compare(found.after_status(line), "status")?;
        self.has_status = true;
        Ok(())
    }

    fn compare(&mut self, found: Check, subject: &str) -> Finding {
        self.check_not_ended()?;
        self.found = Some(found);
        match self.stated.take() {
            Some(stated) if stated == found => Ok(()),
            Some(stated) if stated.solutions != found.solutions => Err(format!(
                "it has {} solutions up to here, where its run wrote {}",
                found.solutions, stated.solutions
            )),
            Some(_) => Err(format!("this {subject} is not what its run wrote here")),
            None => Err(format!("this {subject} has no check")),
        }
    }
}
