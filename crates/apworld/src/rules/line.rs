//! The way back to Python, for what was not compiled.

use std::sync::{Arc, OnceLock};

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::RulesError;

/// Carries a question to the adapter's `Rules.answer`, and brings back the reply or what went wrong.
pub(crate) trait Ask: Send + Sync {
    fn ask(&self, question: Value) -> Result<Value, String>;
}

/// The engine has no place for an error in the middle of a sweep, so the first one is kept here.
pub(super) struct Line {
    ask: Arc<dyn Ask>,
    fault: OnceLock<RulesError>,
}

impl Line {
    pub fn new(ask: Arc<dyn Ask>) -> Self {
        Self { ask, fault: OnceLock::new() }
    }

    /// `None` once anything has gone wrong. `subject` names the rules that are asked about.
    pub fn ask<T: DeserializeOwned>(&self, question: Value, subject: impl FnOnce() -> String) -> Option<T> {
        if self.fault.get().is_some() {
            return None;
        }
        let reply = self.ask.ask(question);
        let reply = reply.and_then(|reply| serde_json::from_value(reply).map_err(|error| error.to_string()));
        reply.map_err(|cause| self.fault.set(RulesError::Unanswered { subject: subject(), cause })).ok()
    }

    pub fn fault(&self) -> Option<RulesError> {
        self.fault.get().cloned()
    }
}

impl std::fmt::Debug for Line {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Line").field("fault", &self.fault).finish_non_exhaustive()
    }
}
