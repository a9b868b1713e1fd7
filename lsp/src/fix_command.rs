//! Quick fixes for clients that know no code action literals. Each fix goes out as a command that holds its edit, and
//! when the client runs it, the server asks the client to apply that edit.

use petrel_ide::quick_fixes::QuickFix;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{CodeActionOrCommand, Command, ExecuteCommandParams, TextEdit, Uri, WorkspaceEdit};

use crate::capabilities::APPLY_FIX;
use crate::render;
use crate::server::{Server, failure};
use crate::snapshot::Snapshot;

#[derive(Serialize, Deserialize)]
struct Argument {
    uri: Uri,
    version: i32,
    edits: Vec<TextEdit>,
}

pub(crate) fn of(snapshot: &Snapshot, fix: QuickFix) -> CodeActionOrCommand {
    let edits = fix.edits.into_iter().map(|edit| render::text_edit(snapshot, edit)).collect();
    let argument = Argument { uri: snapshot.uri.clone(), version: snapshot.version, edits };
    Command::new(fix.title, APPLY_FIX.to_owned(), Some(vec![json!(argument)])).into()
}

pub(crate) async fn run(server: &Server, params: ExecuteCommandParams) -> Result<()> {
    let argument = params.arguments.first().filter(|_| params.command == APPLY_FIX);
    let Some(Ok(Argument { uri, version, edits })) = argument.map(Argument::deserialize) else {
        return Err(Error::invalid_params(format!("the only command is {APPLY_FIX}, as a code action gives it")));
    };
    if server.snapshot(&uri).await?.is_none_or(|snapshot| snapshot.version != version) {
        return Err(failure("the text has changed since this fix was offered"));
    }
    let answer = server.client.apply_edit(WorkspaceEdit::new([(uri, edits)].into())).await?;
    if answer.applied {
        Ok(())
    } else {
        Err(failure(answer.failure_reason.unwrap_or_else(|| "the editor did not apply the fix".to_owned())))
    }
}
