//! What the commands that study one net share: its file, its limits, and how they begin and end.

use std::path::PathBuf;
use std::sync::Arc;

use petrel_analysis::Property;
use petrel_ide::diagnostics::{Diagnostic, Severity};
use petrel_ide::ends;
use petrel_ide::model::{Model, Selection};
use petrel_net::Net;

use super::claims::Source;
use super::effort::{Clock, Effort};
use super::input::{Constants, Input};
use super::survey::{self, Request, Survey};
use super::{Failure, Status, output, render};

#[derive(clap::Args)]
pub(super) struct Subject {
    /// A .petri, PNML, Tina, LoLA, APT, PEP or .g file; - is standard input
    file: PathBuf,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    effort: Effort,
}

/// A file that has been read, and has a net.
#[derive(Clone)]
pub(super) struct Study {
    pub input: Input,
    pub model: Arc<Model>,
    pub clock: Clock,
}

impl Study {
    pub fn net(&self) -> &Net {
        self.model.net().expect("a study is made only of a model with a net")
    }

    /// Fails for `can_finish` in a net that has no end to reach.
    pub fn can_have(&self, property: Property) -> Result<Property, Failure> {
        if property == Property::CanFinish && !ends::are_declared(&self.model) {
            let name = &self.input.name;
            return Err(Failure::faulty(format!("{name} declares no end with `final`, which can_finish needs")));
        }
        Ok(property)
    }

    /// What the spinner says.
    pub fn doing(&self, what: &str) -> String {
        format!("{}: {what}", self.input.name)
    }
}

impl Subject {
    /// Runs a command on the file, and then tells of the engines' faults and statistics.
    pub fn study(&self, command: impl FnOnce(&Study) -> Result<Status, Failure>) -> Result<Status, Failure> {
        self.study_with(&[], None, command)
    }

    /// The same with the claims of other texts, and perhaps only some of the verdicts.
    pub fn study_with(
        &self,
        sources: &[Source],
        only: Option<Selection>,
        command: impl FnOnce(&Study) -> Result<Status, Failure>,
    ) -> Result<Status, Failure> {
        let (input, mut clock) = (Input::new(&self.file), self.effort.start());
        let mut request = Request { options: self.constants.read_options(), only };
        super::claims::add_to(&mut request.options, sources);
        let model = match survey::read(&input, request, &mut clock)? {
            Survey::Read(model, _) => model,
            Survey::Refused(problem) => return Err(input.fault(&problem)),
            Survey::Unread => return Err(Failure::faulty(format!("{}: {}", input.name, survey::UNREAD))),
        };
        input.tell_problems(&model)?;
        for (origin, source) in sources.iter().enumerate() {
            let problems = model.document.problems.iter().filter(|problem| problem.origin == Some(origin));
            let found: Vec<_> = problems.map(Diagnostic::from).collect();
            output::eprint(&render::diagnostics(&source.name, &source.text, &found));
            if found.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
                return Err(Failure::trouble(format!("the claims of {} have errors", source.name)));
            }
        }
        input.net(&model)?;
        // To free a large net takes time that the exit need not wait for.
        let study = std::mem::ManuallyDrop::new(Study { input, model, clock });
        let status = command(&study);
        let Study { input, model, clock } = &*study;
        let faults: Vec<_> = clock.log().faults().iter().map(|fault| Diagnostic::internal(model, fault)).collect();
        output::eprint(&render::diagnostics(&input.name, &model.text, &faults));
        clock.print_stats(&input.name);
        status.map(|status| if faults.is_empty() { status } else { status.max(Status::Faulty) })
    }
}
