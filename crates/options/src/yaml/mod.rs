//! YAML 1.1 and JSON, in any common encoding, as a tree that remembers where each value was written.
//!
//! ```
//! use tombolo_options::yaml::Source;
//!
//! let root = Source::decode("host.yaml", b"race: yes\r\nport: many\r\n")?.document()?;
//! assert_eq!(root.require("race")?.to_bool()?, true);
//! let problem = root.require("port")?.to_int().unwrap_err();
//! assert_eq!(problem.to_string(), "host.yaml:2: expected a whole number, found `many`");
//! # Ok::<(), tombolo_options::Problem>(())
//! ```

mod decode;
mod node;
mod parse;
mod scalar;
mod source;
mod syntax;
mod write;

pub use node::{Node, Value};
pub use source::{Source, Span};
