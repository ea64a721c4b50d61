//! The `#` parameters that a program sets.

use std::collections::BTreeMap;
use std::sync::Arc;

/// Nothing, for a Fanuc variable that is vacant.
pub(super) type Value = Option<f64>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Variable {
    Numbered(u32),
    Named(Arc<str>),
}

impl Variable {
    /// Whether each call has its own.
    pub fn is_local(&self, last_local: u32) -> bool {
        match self {
            Self::Numbered(number) => *number <= last_local,
            Self::Named(name) => !name.starts_with('_'),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Scope {
    /// By their numbers. Those beyond a few thousand belong to the system, and are never set.
    numbered: Vec<Value>,
    named: BTreeMap<Arc<str>, f64>,
}

impl Scope {
    /// They become #1, #2 and so on.
    pub fn of_arguments(arguments: impl IntoIterator<Item = Value>) -> Self {
        Self { numbered: std::iter::once(None).chain(arguments).collect(), named: BTreeMap::new() }
    }

    #[inline(always)]
    fn get(&self, variable: &Variable) -> Value {
        match variable {
            Variable::Numbered(number) => *self.numbered.get(*number as usize)?,
            Variable::Named(name) => self.named.get(name).copied(),
        }
    }

    fn set(&mut self, variable: Variable, value: Value) {
        match (variable, value) {
            (Variable::Numbered(number), _) => {
                let at = number as usize;
                if at >= self.numbered.len() {
                    self.numbered.resize(at + 1, None);
                }
                self.numbered[at] = value;
            }
            (Variable::Named(name), Some(value)) => drop(self.named.insert(name, value)),
            (Variable::Named(name), None) => drop(self.named.remove(&name)),
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Variables {
    last_local: u32,
    global: Scope,
    local: Scope,
    callers: Vec<Scope>,
}

impl Variables {
    pub fn new(last_local: u32) -> Self {
        Self { last_local, global: Scope::default(), local: Scope::default(), callers: Vec::new() }
    }

    pub fn is_local(&self, variable: &Variable) -> bool {
        variable.is_local(self.last_local)
    }

    #[inline(always)]
    pub fn get(&self, variable: &Variable) -> Value {
        if self.is_local(variable) { &self.local } else { &self.global }.get(variable)
    }

    pub fn set(&mut self, variable: Variable, value: Value) {
        if self.is_local(&variable) { &mut self.local } else { &mut self.global }
            .set(variable, value);
    }

    pub fn enter(&mut self, arguments: Scope) {
        self.callers.push(std::mem::replace(&mut self.local, arguments));
    }

    pub fn leave(&mut self) {
        self.local = self.callers.pop().unwrap_or_default();
    }
}
