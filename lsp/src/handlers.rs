//! The standard messages. A handler converts, asks a feature, and converts back.

use std::sync::Arc;
use std::time::Duration;

use petrel_ide::{
    Known, completion, folding, formatting, highlighting, hover, inlay_hints, lenses, navigation, quick_fixes, symbols,
    thresholds,
};
use petrel_syntax::{Occurrence, Span};
use tower_lsp_server::LanguageServer;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;

use crate::capabilities::{self, Abilities};
use crate::document::Document;
use crate::paths::path_of;
use crate::server::{Server, compute, failure};
use crate::{fix_command, outline, project, render};

/// Lenses and hints wait this long for verdicts, so that they do not blink on every key. After it, a refresh follows.
const STEADY: Duration = Duration::from_millis(100);
const REPAIRS_WAIT: Duration = Duration::from_secs(1);
/// An editor asks again as the query grows.
const MOST_WORKSPACE_SYMBOLS: usize = 2000;

impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params.capabilities.experimental.unwrap_or_default());
        self.meet(abilities);
        params.workspace_folders.iter().flatten().for_each(|folder| self.editor().folders.add(&folder.uri));
        self.configure(&params.initialization_options.unwrap_or_default()).await;
        let info = ServerInfo { name: "petrel".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        let capabilities = capabilities::offered(abilities, render::legend());
        Ok(InitializeResult { capabilities, server_info: Some(info), ..Default::default() })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.watch_imports();
        self.ask_for_settings();
    }

    async fn shutdown(&self) -> Result<()> {
        self.state().documents.clear();
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.configure(&params.settings).await;
        self.ask_for_settings();
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let (uri, mut state) = (params.text_document.uri.clone(), self.state());
        state.documents.remove(&uri);
        state.documents.insert(uri.clone(), Document::open(params.text_document, self.editor().clone()));
        drop(state);
        if let Some(path) = path_of(&uri) {
            self.editor().imports.forget(&path);
            self.touch(&path);
        }
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let is_closed = |path: &String| self.editor().workers.look(|workspace| workspace.name_at(path).is_none());
        params
            .changes
            .iter()
            .filter_map(|change| path_of(&change.uri))
            .filter(is_closed)
            .for_each(|path| self.touch(&path));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        params.event.removed.iter().for_each(|folder| self.editor().folders.remove(&folder.uri));
        params.event.added.iter().for_each(|folder| self.editor().folders.add(&folder.uri));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        let edited = self.state().documents.get(&uri).map(|open| open.edit(params.content_changes, version));
        path_of(&uri).into_iter().for_each(|path| self.touch(&path));
        if edited.is_none() {
            let message = format!("ignored a change to {}, which is not open", uri.as_str());
            self.client.log_message(MessageType::WARNING, message).await;
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        let uri = params.text_document.uri;
        let version = self.state().documents.remove(&uri).map(|document| document.revision().version);
        if version.is_some() {
            self.client.publish_diagnostics(uri.clone(), Vec::new(), version).await;
            if let Some(path) = path_of(&uri) {
                self.editor().imports.forget(&path);
                self.touch(&path);
            }
            self.editor().publish_imported(&uri, Default::default()).await;
        }
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let Some(snapshot) = self.snapshot(&text_document.uri).await? else { return Ok(None) };
        let offset = snapshot.positions.offset(position);
        let (thresholds, structure) = match thresholds::constant_at(&snapshot.model, offset) {
            Some(constant) => (snapshot.thresholds(constant).await, None),
            None => (Default::default(), snapshot.structure_for_hover().await),
        };
        let (report, plain) = (snapshot.report(), self.editor().abilities.plain_hover);
        let read = Arc::clone(&snapshot);
        let found = compute(move || {
            let known = Known { model: &read.model, report: report.as_deref(), structure: structure.as_deref() };
            hover::hover(known, offset, &thresholds).map(|hover| (hover, hover::Inquiry::at(known, offset)))
        });
        let Some((mut hover, inquiry)) = found.await? else { return Ok(None) };
        if let Some(inquiry) = inquiry {
            inquiry.tell(&snapshot.insight(&inquiry).await, &mut hover);
        }
        Ok(Some(render::hover(&snapshot, &hover, plain)))
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let (at, snippets) = (params.text_document_position, self.editor().abilities.snippets);
        let enter_accepts = self.state().settings.enter_accepts;
        let is_by_sign =
            params.context.is_some_and(|context| context.trigger_kind == CompletionTriggerKind::TRIGGER_CHARACTER);
        self.answer_with_disk(&at.text_document.uri, move |snapshot, disk| {
            let (model, offset) = (&snapshot.model, snapshot.positions.offset(at.position));
            if let Some(typed) = completion::import_path(model, offset) {
                let folder = model.text[typed.range()].trim_end_matches(|last| last != '/');
                let names = project::importable(disk, model.read_options.path()?, folder);
                let last_step = Span::new(typed.start + folder.len(), typed.end);
                return Some(CompletionResponse::List(render::import_paths(snapshot, last_step, names)));
            }
            // Of the other signs that ask for a list, only the dot after a part should open one.
            let before = &model.text[..offset];
            if is_by_sign && (!before.ends_with('.') || before.ends_with("..")) {
                return None;
            }
            let mut found = completion::completions(model, offset);
            if enter_accepts {
                completion::guard_enter(&snapshot.model, &mut found);
            }
            Some(CompletionResponse::List(render::completions(snapshot, found, snippets)))
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let (at, with_offsets) = (params.text_document_position_params, self.editor().abilities.parameter_offsets);
        self.answer(&at.text_document.uri, move |snapshot| {
            let found = completion::signature(&snapshot.model, snapshot.positions.offset(at.position))?;
            Some(render::signature(found, with_offsets))
        })
        .await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let at = params.text_document_position_params;
        self.answer(&at.text_document.uri, move |snapshot| {
            let found = navigation::definitions(&snapshot.model, snapshot.positions.offset(at.position));
            let locations: Vec<_> = found.iter().filter_map(|location| render::anywhere(snapshot, location)).collect();
            (!locations.is_empty()).then(|| locations.into())
        })
        .await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let (at, all) = (params.text_document_position, params.context.include_declaration);
        let editor = Arc::clone(self.editor());
        self.answer_with_disk(&at.text_document.uri, move |snapshot, disk| {
            let offset = snapshot.positions.offset(at.position);
            let sharers = editor
                .folders
                .with_project(&editor.workers, disk, |project| project.references(&snapshot.model, offset));
            Some(render::references(snapshot, &sharers, all))
        })
        .await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        let at = params.text_document_position_params;
        self.answer(&at.text_document.uri, move |snapshot| {
            let highlight = |found: &Occurrence| DocumentHighlight {
                range: snapshot.positions.range(found.span),
                kind: Some(if found.is_declaration {
                    DocumentHighlightKind::WRITE
                } else {
                    DocumentHighlightKind::READ
                }),
            };
            Some(
                navigation::references(&snapshot.model, snapshot.positions.offset(at.position))
                    .map(highlight)
                    .collect(),
            )
        })
        .await
    }

    async fn prepare_rename(&self, at: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.answer(&at.text_document.uri, move |snapshot| {
            let occurrence = snapshot.model.map().occurrence_at(snapshot.positions.offset(at.position))?;
            Some(PrepareRenameResponse::Range(snapshot.positions.range(occurrence.span)))
        })
        .await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let (at, name) = (params.text_document_position, params.new_name);
        let editor = Arc::clone(self.editor());
        let renamed = self.answer_with_disk(&at.text_document.uri, move |snapshot, disk| {
            let offset = snapshot.positions.offset(at.position);
            let edits = editor
                .folders
                .with_project(&editor.workers, disk, |project| project.rename(&snapshot.model, offset, &name));
            Some(edits.map(|edits| render::renaming(snapshot, edits)))
        });
        renamed.await?.transpose().map_err(failure)
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        let as_tree = self.editor().abilities.symbol_tree;
        self.answer(&params.text_document.uri, move |snapshot| {
            Some(outline::symbols(&snapshot.uri, &snapshot.positions, symbols::outline(&snapshot.model), as_tree))
        })
        .await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<WorkspaceSymbolResponse>> {
        let revisions: Vec<_> = self.state().documents.values().map(|document| document.revision().snapshot).collect();
        let (mut open, editor) = (
            Vec::from_iter(futures::future::join_all(revisions).await.into_iter().flatten()),
            Arc::clone(self.editor()),
        );
        open.sort_by(|one, other| one.uri.as_str().cmp(other.uri.as_str()));
        let symbols = self.editor().with_disk(move |disk| {
            let outlines = open.iter().map(|snapshot| {
                Arc::new(outline::flat_symbols(
                    &snapshot.uri,
                    &snapshot.positions,
                    symbols::outline(&snapshot.model),
                    None,
                ))
            });
            let outlines: Vec<_> =
                outlines.chain(editor.folders.outlines(&editor.workers, disk, editor.abilities.encoding)).collect();
            let mut found: Vec<_> = outlines
                .iter()
                .flat_map(|outline| outline.iter())
                .filter(|one| symbols::matches(&one.name, &params.query))
                .collect();
            // The shortest names come first, so that the very name is never among those that are cut.
            found.sort_by_key(|symbol| symbol.name.len());
            Some(WorkspaceSymbolResponse::Flat(found.into_iter().take(MOST_WORKSPACE_SYMBOLS).cloned().collect()))
        });
        symbols.await.ok_or_else(Error::internal_error)
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.answer(&params.text_document.uri, |snapshot| {
            Some(folding::folds(&snapshot.model).into_iter().map(|fold| render::fold(snapshot, fold)).collect())
        })
        .await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.answer(&params.text_document.uri, |snapshot| {
            Some(render::semantic_tokens(&snapshot.positions, highlighting::highlights(&snapshot.model)).into())
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let settings = self.state().settings;
        let Some(snapshot) = self.snapshot(&params.text_document.uri).await? else { return Ok(None) };
        let has_asks = !snapshot.model.document.asks.is_empty();
        let is_settled = (settings.bound_hints || has_asks) && snapshot.settles_within(snapshot.patience(STEADY)).await;
        let wants_bounds = settings.bound_hints && is_settled;
        let structure = if wants_bounds { snapshot.structure_for_hints(self.editor()).await } else { None };
        compute(move || {
            let (report, within) = (snapshot.report(), snapshot.positions.span(params.range));
            let known = Known { model: &snapshot.model, report: report.as_deref(), structure: structure.as_deref() };
            let values = settings.value_hints.then(|| inlay_hints::values(known.model, within));
            let bounds = settings.bound_hints.then(|| inlay_hints::bounds(known, within));
            let answers = inlay_hints::answers(known, within);
            Some(
                values
                    .into_iter()
                    .chain(bounds)
                    .flatten()
                    .chain(answers)
                    .map(|hint| render::hint(&snapshot, hint))
                    .collect(),
            )
        })
        .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let Some(snapshot) = self.snapshot(&params.text_document.uri).await? else { return Ok(None) };
        snapshot.settles_within(STEADY).await;
        compute(move || {
            let found = lenses::lenses(&snapshot.model, snapshot.report().as_deref());
            Some(found.into_iter().map(|lens| render::lens(&snapshot, lens)).collect())
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let asks_for_fixes =
            |kinds: Vec<CodeActionKind>| kinds.iter().any(|kind| matches!(kind.as_str(), "" | "quickfix"));
        let render = match self.editor().abilities {
            Abilities { action_literals: true, .. } => render::quick_fix,
            Abilities { applies_edits: true, .. } => fix_command::of,
            _ => return Ok(None),
        };
        let snapshot = self.snapshot(&params.text_document.uri).await?;
        let Some(snapshot) = snapshot.filter(|_| params.context.only.is_none_or(asks_for_fixes)) else {
            return Ok(None);
        };
        let selection = snapshot.positions.span(params.range);
        snapshot.settles_within(snapshot.patience(REPAIRS_WAIT)).await;
        let repairs = snapshot.repairs(selection).await;
        let Abilities { action_literals, disabled_actions, .. } = self.editor().abilities;
        let pending = (repairs.is_none() && action_literals && disabled_actions).then(render::pending_repairs);
        compute(move || {
            let report = snapshot.report();
            let diagnostics = snapshot.diagnostics(report.as_ref());
            let simple = quick_fixes::simple(&snapshot.model, report.as_deref(), &diagnostics, selection);
            let repairs =
                repairs.into_iter().flatten().filter(|fix| quick_fixes::belongs_at(&snapshot.model, selection, fix));
            Some(simple.into_iter().chain(repairs).map(|fix| render(&snapshot, fix)).chain(pending).collect())
        })
        .await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<LSPAny>> {
        fix_command::run(self, params).await.map(|()| None)
    }

    /// A text with syntax errors stays as it is. That is no failure, which would stop some editors from saving.
    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let formatted = self.answer(&params.text_document.uri, |snapshot| {
            let edit = formatting::format(&snapshot.model);
            Some(edit.map(|edit| edit.into_iter().map(|edit| render::text_edit(snapshot, edit)).collect()))
        });
        match formatted.await?.transpose() {
            Ok(edits) => Ok(edits),
            Err(reason) => {
                self.client.show_message(MessageType::WARNING, reason).await;
                Ok(None)
            }
        }
    }
}
