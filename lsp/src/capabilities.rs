//! What the client can do, and what the server offers.

use petrel_ide::positions::Encoding;
use serde_json::Value;
use tower_lsp_server::ls_types::*;

/// The one command that the server runs.
pub(crate) const APPLY_FIX: &str = "petrel.applyFix";

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Abilities {
    pub encoding: Encoding,
    pub plain_hover: bool,
    pub action_literals: bool,
    pub disabled_actions: bool,
    pub applies_edits: bool,
    pub snippets: bool,
    pub symbol_tree: bool,
    pub progress: bool,
    pub configuration: bool,
    pub refreshes_lenses: bool,
    pub refreshes_hints: bool,
    pub watches_files: bool,
    pub parameter_offsets: bool,
}

impl Abilities {
    /// Reads the capabilities as the client wrote them. One that is not what the protocol says counts as missing.
    pub fn of(json: &Value) -> Self {
        let has = |path: &str| json.pointer(path).is_some_and(|flag| flag == true);
        let list = |path: &str| json.pointer(path).and_then(|list| list.as_array());
        let offers_utf8 = list("/general/positionEncodings").is_some_and(|all| all.contains(&"utf-8".into()));
        Self {
            encoding: if offers_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            plain_hover: list("/textDocument/hover/contentFormat").is_none_or(|all| !all.contains(&"markdown".into())),
            action_literals: json
                .pointer("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some_and(Value::is_object),
            disabled_actions: has("/textDocument/codeAction/disabledSupport"),
            applies_edits: has("/workspace/applyEdit"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            symbol_tree: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            progress: has("/window/workDoneProgress"),
            configuration: has("/workspace/configuration"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            parameter_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
        }
    }
}

pub(crate) fn offered(abilities: Abilities, legend: SemanticTokensLegend) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let semantic_tokens =
        SemanticTokensOptions { legend, full: Some(SemanticTokensFullOptions::Bool(true)), ..Default::default() };
    let quick_fixes =
        CodeActionOptions { code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]), ..Default::default() };
    let rename = RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    let signs = |signs: &str| Some(signs.chars().map(String::from).collect());
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    ServerCapabilities {
        position_encoding: Some(match abilities.encoding {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions { trigger_characters: signs(".\"/"), ..Default::default() }),
        signature_help_provider: Some(SignatureHelpOptions { trigger_characters: signs("(,"), ..Default::default() }),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), ..Default::default() }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(rename)),
        document_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(semantic_tokens.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        code_action_provider: Some(if abilities.action_literals { quick_fixes.into() } else { true.into() }),
        execute_command_provider: (!abilities.action_literals)
            .then(|| ExecuteCommandOptions { commands: vec![APPLY_FIX.to_owned()], ..Default::default() }),
        document_formatting_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}
