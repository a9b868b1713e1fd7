//! Takes the spans of the long text back to their files, so that every plain span of a document lies in its own text.

use super::Files;
use crate::draft::Draft;
use crate::words::quote;
use crate::{Code, Declaration, Import, Imported, Location, Problem, Severity, SourceMap, Span, SymbolId};

/// How many of an imported file's errors its `import` points to.
const MOST_CAUSES: usize = 5;

impl Files<'_> {
    /// `in_reach` are the symbols of imported files that the first file can name.
    pub fn localise(&self, in_reach: &[SymbolId], draft: &mut Draft) {
        if self.all.len() == 1 {
            return;
        }
        let (entrances, mut problems) = (self.entrances(), vec![Vec::new(); self.all.len()]);
        for problem in draft.problems.drain() {
            let (file, problem) = self.localise_problem(problem);
            // The limits count over all files, so to pass one is no fault of the file where it happens.
            if problem.code == Code::Limit && file > 0 {
                let here = (Location { file: self.all[file].source.clone(), span: problem.span }, "here".to_owned());
                problems[0].push(Problem { span: entrances[file].0, ..problem }.with_context(vec![here]));
            } else {
                problems[file].push(problem);
            }
        }
        self.blame_imports(&mut problems);
        let mut problems = problems.into_iter();
        problems.next().into_iter().flatten().for_each(|problem| draft.problems.restore(problem));
        for ((file, mut problems), &(span, is_direct)) in self.all[1..].iter().zip(problems).zip(&entrances[1..]) {
            problems.sort_by_key(|problem| problem.span);
            draft.map.imports.extend(file.source.clone().map(|file| Import { file, span, is_direct, problems }));
        }
        self.localise_map(&entrances, in_reach, &mut draft.map);
    }

    /// A problem of any of the files, at the place in the first that leads to it.
    pub fn as_own(&self, problem: Problem) -> Problem {
        match self.localise_problem(problem) {
            (0, problem) => problem,
            (file, problem) => Problem { span: self.entrances()[file].0, ..problem },
        }
    }

    /// For each file, the path in the first file through which it comes, and whether that names it.
    fn entrances(&self) -> Vec<(Span, bool)> {
        let mut entrances = vec![None; self.all.len()];
        for &file in self.order.iter().rev() {
            for (span, target) in &self.all[file].links {
                let entrance = entrances[file].map_or((*span, true), |(span, _)| (span, false));
                target.iter().for_each(|&target| _ = entrances[target].get_or_insert(entrance));
            }
        }
        entrances.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// An error of a part belongs to the file with its `part` line. Any other belongs to the file that it is in.
    fn localise_problem(&self, mut problem: Problem) -> (usize, Problem) {
        let mut context = problem.context().to_vec();
        let part_line = context.iter().position(|(line, _)| self.is_own(line.span));
        if let Some(part_line) = part_line.filter(|_| !self.is_own(problem.span)) {
            let in_module = std::mem::replace(&mut problem.span, context.remove(part_line).0.span);
            context.insert(0, (in_module.into(), "here, in the module".to_owned()));
        }
        let file = self.file_of(problem.span);
        let (related, elsewhere): (Vec<_>, Vec<_>) =
            problem.related.drain(..).partition(|&(span, _)| file == 0 && self.is_own(span));
        problem.related = related;
        context.extend(elsewhere.into_iter().map(|(span, what)| (span.into(), what)));
        // In an imported file's own problems, a location without a file would mean that file.
        context.retain(|(location, _)| file == 0 || !self.is_own(location.span));
        context.iter_mut().for_each(|(location, _)| *location = self.locate(location.span));
        problem.fixes.retain(|fix| self.is_own(fix.edit.span));
        problem.span = self.locate(problem.span).span;
        (file, problem.with_context(context))
    }

    /// Gives an error to each `import` of a file with errors. It tells the first cause, however far away that is.
    fn blame_imports(&self, problems: &mut [Vec<Problem>]) {
        let mut causes: Vec<Vec<(Location, String)>> = vec![Vec::new(); self.all.len()];
        for &file in &self.order {
            problems[file].retain(|problem| file == 0 || problem.severity == Severity::Error);
            problems[file].sort_by_key(|problem| problem.span);
            let cause = |problem: &Problem| {
                (Location { file: self.all[file].source.clone(), span: problem.span }, problem.message.clone())
            };
            causes[file] = problems[file].iter().take(MOST_CAUSES).map(cause).collect();
            for (span, target) in &self.all[file].links {
                let Some((&target, context)) = target.as_ref().ok().map(|target| (target, causes[*target].clone()))
                else {
                    continue;
                };
                let Some((Location { file: Some(source), span: at }, first)) = context.first() else { continue };
                let line = crate::layout::line_ends(&source.text[..at.start]) + 1;
                let place = if source.name == self.name(target) {
                    String::new()
                } else {
                    format!(" of {}", quote(&source.name))
                };
                let message = format!("{} has errors; on line {line}{place}: {first}", quote(self.name(target)));
                if causes[file].is_empty() {
                    causes[file].clone_from(&context);
                }
                problems[file]
                    .push(Problem::error(Code::Import, self.locate(*span).span, message).with_context(context));
            }
        }
    }

    fn localise_map(&self, entrances: &[(Span, bool)], in_reach: &[SymbolId], map: &mut SourceMap) {
        map.occurrences.retain(|occurrence| self.is_own(occurrence.span));
        map.blocks.retain(|&block| self.is_own(block));
        map.computed.retain(|computed| self.is_own(computed.span));
        for symbol in map.symbols.iter_mut().filter(|symbol| !self.is_own(symbol.scope)) {
            symbol.scope = Span::default();
        }
        in_reach.iter().for_each(|&symbol| map.symbols[symbol].scope = self.all[0].range);
        for declaration in &mut map.declarations {
            let file = self.file_of(declaration.span);
            let Some(source) = self.all[file].source.clone() else { continue };
            let (local, span) = (|span| self.locate(span).span, entrances[file].0);
            let (symbol, doc) = (declaration.symbol, declaration.doc.clone());
            let stand_in = Declaration { symbol, span, statement: span, doc, ..Declaration::default() };
            let mut real = std::mem::replace(declaration, stand_in);
            (real.span, real.statement) = (local(real.span), local(real.statement));
            (real.value, real.sides) = (real.value.map(local), real.sides.map(|sides| sides.map(local)));
            declaration.imported = Some(Box::new(Imported { file: source, declaration: real }));
        }
    }
}
