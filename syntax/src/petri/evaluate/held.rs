//! What a constant holds while the text runs.

use std::sync::Arc;

use super::number::Number;
use crate::Value;

#[derive(Clone, Debug, Default)]
pub(crate) enum Held {
    /// After an error, and for a parameter of a module that is checked without a part.
    #[default]
    Unknown,
    Number(Number),
    /// The rows of a table of tables may differ in length, but not in depth.
    Table(Arc<[Held]>),
}

impl Held {
    /// How many indices lead to a number.
    pub fn depth(&self) -> usize {
        match self {
            Self::Table(entries) => {
                1 + entries.iter().find(|entry| !entry.is_empty()).or(entries.first()).map_or(0, Self::depth)
            }
            _ => 0,
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Table(entries) if entries.is_empty())
    }

    /// Its numbers and tables together.
    pub fn size(&self) -> usize {
        match self {
            Self::Table(entries) => 1 + entries.iter().map(Self::size).sum::<usize>(),
            _ => 1,
        }
    }

    pub fn first_number(&self) -> Option<Number> {
        match self {
            Self::Unknown => None,
            Self::Number(number) => Some(*number),
            Self::Table(entries) => entries.iter().find_map(Self::first_number),
        }
    }

    /// The same numbers, counting in an enum.
    pub fn in_enum(&self, enumeration: Option<u32>) -> Self {
        match self {
            Self::Unknown => Self::Unknown,
            Self::Number(number) => Self::Number(Number { enumeration, ..*number }),
            Self::Table(entries) => Self::Table(entries.iter().map(|entry| entry.in_enum(enumeration)).collect()),
        }
    }

    pub fn at(&self, path: &[usize]) -> Option<&Self> {
        path.iter().try_fold(self, |held, &position| match held {
            Self::Table(entries) => entries.get(position),
            _ => None,
        })
    }

    pub fn at_mut(&mut self, path: &[usize]) -> Option<&mut Self> {
        path.iter().try_fold(self, |held, &position| match held {
            Self::Table(entries) => Arc::make_mut(entries).get_mut(position),
            _ => None,
        })
    }

    pub fn plain_number(&self) -> Option<i64> {
        if let Self::Number(number) = self { Some(number.value) } else { None }
    }

    pub fn for_each_number(&self, visit: &mut impl FnMut(Number)) {
        match self {
            Self::Unknown => {}
            Self::Number(number) => visit(*number),
            Self::Table(entries) => entries.iter().for_each(|entry| entry.for_each_number(visit)),
        }
    }

    /// `None` for a table of tables, which a [`Value`] cannot hold.
    pub fn value(&self) -> Option<Value> {
        match self {
            Self::Table(entries) => entries.iter().map(Self::plain_number).collect::<Option<_>>().map(Value::Table),
            _ => self.plain_number().map(Value::Number),
        }
    }
}

impl From<&Value> for Held {
    fn from(value: &Value) -> Self {
        let number = |&value: &i64| Self::Number(Number::fixed(value));
        match value {
            Value::Number(value) => number(value),
            Value::Table(values) => Self::Table(values.iter().map(number).collect()),
        }
    }
}
