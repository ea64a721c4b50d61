//! The tables of everything that is said to the operator.
//!
//! A module declares its texts with [`messages!`], beside the code that uses them. Each text has an
//! id, and no sentence is put together from pieces, so another language is another set of texts
//! under the same ids.

use std::borrow::Cow;
use std::fmt;

use serde::{Deserialize, Serialize};

/// One text, with its values filled in.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Message {
    pub id: Cow<'static, str>,
    pub text: String,
    /// What to do about it, or a longer explanation.
    pub advice: Option<String>,
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// Declares a table of texts as an enum: `Name { values } => "text", "advice";`.
macro_rules! messages {
    (
        $(#[$meta:meta])*
        $visibility:vis enum $table:ident {
            $($name:ident $({ $($value:ident: $kind:ty),+ })? => $text:literal $(, $advice:literal)?;)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq)]
        $visibility enum $table {
            $($name $({ $($value: $kind),+ })?),+
        }

        impl From<$table> for $crate::message::Message {
            fn from(entry: $table) -> Self {
                match entry {
                    $($table::$name $({ $($value),+ })? => Self {
                        id: concat!(stringify!($table), ".", stringify!($name)).into(),
                        text: format!($text),
                        advice: None$(.or(Some(format!($advice))))?,
                    }),+
                }
            }
        }

        impl std::fmt::Display for $table {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                $crate::message::Message::from(self.clone()).fmt(f)
            }
        }
    };
}
pub(crate) use messages;

/// Replaces control characters, which a terminal would obey, with a visible mark.
pub(crate) fn printable(text: &str) -> String {
    let visible = |c: char| match c {
        '\t' => ' ',
        c if c.is_control() => '?',
        c => c,
    };
    text.chars().map(visible).collect()
}
