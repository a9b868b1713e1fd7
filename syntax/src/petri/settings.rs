//! The top-level constants, and entries of their tables, that a caller sets or varies.

use super::evaluate::{Settings, Target};
use crate::draft::Draft;
use crate::words::{nearest, quote};
use crate::{Code, Problem, ReadOptions, SourceMap, Symbol, SymbolKind, Value};

impl SourceMap {
    /// The top-level constant that [`ReadOptions::set`] changes under this name, which may be an entry: `size[3]`.
    pub fn setting(&self, name: &str) -> Option<&Symbol> {
        settable(self, name).ok().map(|target| &self.symbols[target.symbol])
    }

    /// The present value of a top-level number, or of an entry of a top-level table such as `size[3]`.
    pub fn number(&self, name: &str) -> Option<i64> {
        let Target { symbol, path } = settable(self, name).ok()?;
        self.constants.get(&symbol)?.at(&path)?.plain_number()
    }
}

pub(super) fn settings<'a>(draft: &mut Draft, options: &'a ReadOptions, tracked: Option<&str>) -> Settings<'a> {
    let mut settings = checked_settings(&draft.map, options, tracked).unwrap_or_else(|problem| {
        draft.problems.push(problem);
        Settings::default()
    });
    settings.wants_exports = !options.claims.is_empty();
    settings
}

fn checked_settings<'a>(
    map: &SourceMap,
    options: &'a ReadOptions,
    tracked: Option<&str>,
) -> Result<Settings<'a>, Problem> {
    let mut settings =
        Settings { tracked: tracked.map(|name| settable(map, name)).transpose()?, ..Settings::default() };
    for (name, value) in &options.set {
        let Target { symbol: constant, path } = match settable(map, name) {
            // It may be a constant of another of the texts.
            Err(_) if !options.claims.is_empty() => continue,
            found => found?,
        };
        let symbol = &map.symbols[constant];
        let fault = |message| Problem::error(Code::OutOfRange, map.declarations[symbol.declarations[0]].span, message);
        let Some(depth) = symbol.indices.checked_sub(path.len()) else {
            return Err(fault(format!("{} has more indices than {} takes", quote(name), quote(&symbol.name))));
        };
        let wanted = match value {
            _ if depth > 1 => "a table of tables; set one row or one entry at a time",
            Value::Number(_) if depth == 1 => "a table such as `[1, 2]`",
            Value::Table(_) if depth == 0 => "one number",
            Value::Table(entries) if entries.is_empty() => "a table with at least one entry",
            _ => {
                settings.values.entry(constant).or_default().push((path, value));
                continue;
            }
        };
        return Err(fault(format!("{} is set to {}, but takes {wanted}", quote(name), quote(&value.to_string()))));
    }
    Ok(settings)
}

pub(crate) fn settable(map: &SourceMap, name: &str) -> Result<Target, Problem> {
    let find = |name: &str| map.symbols.iter().position(|symbol| symbol.settable && symbol.name == name);
    let error = |message| Problem::error(Code::Undeclared, map.header, message);
    // A name in quotes may itself end in brackets, so the longest name of a constant counts.
    let (mut word, mut indices) = (name, Vec::new());
    let symbol = loop {
        match (find(word), word.strip_suffix(']').and_then(|rest| rest.rsplit_once('['))) {
            (Some(symbol), _) => break symbol,
            (None, Some((before, index))) => {
                word = before;
                indices.push(index.trim());
            }
            (None, None) => {
                let constants = map.symbols.iter().filter(|symbol| symbol.settable).map(|symbol| symbol.name.as_str());
                let advice = nearest(word, constants).map(|near| format!("; did you mean {}?", quote(near)));
                let advice = advice.unwrap_or_default();
                return Err(error(format!("there is no top-level constant {} to set{advice}", quote(word))));
            }
        }
    };
    let position = |index: &str| {
        let why = || error(format!("{} is no position in the table {}", quote(index), quote(word)));
        let member = map.symbols.iter().find(|symbol| symbol.kind == SymbolKind::Member && symbol.name == index);
        let of_member = member.and_then(|member| usize::try_from(member.range?.0).ok());
        index.parse().ok().or(of_member).ok_or_else(why)
    };
    Ok(Target { symbol, path: indices.into_iter().rev().map(position).collect::<Result<_, _>>()? })
}
