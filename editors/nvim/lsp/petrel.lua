---@type vim.lsp.Config
return {
  cmd = { 'petrel', 'lsp' },
  -- The server follows imports and finds a file's repository by itself, so one without a root serves all files.
  filetypes = { 'petri', 'tina', 'pnml', 'ndr', 'lola', 'apt', 'pep', 'stg' },
  init_options = { completion = { enterAccepts = false } },
  commands = {
    ['petrel.showPreview'] = function(_, context)
      require('petrel.picture').open(context.bufnr)
    end,
    ['petrel.showWitness'] = function(command, context)
      require('petrel.witness').show(context.bufnr, command.arguments[2])
    end,
  },
  handlers = {
    ---@param params lsp.PublishDiagnosticsParams
    ['textDocument/publishDiagnostics'] = function(failure, params, context)
      local buffer = vim.uri_to_bufnr(params.uri)
      local summary = vim.iter(params.diagnostics):find(function(diagnostic)
        return diagnostic.code == 'summary'
      end)
      vim.b[buffer].petrel_summary = summary and { version = params.version, message = summary.message, done = summary.data.done }
      -- The summary is no problem, and the lens shows it. One without a headline tells of a fault.
      if summary and summary.data.headline and vim.g.petrel_decorations ~= false then
        params.diagnostics = vim.tbl_filter(function(diagnostic)
          return diagnostic ~= summary
        end, params.diagnostics)
      end
      vim.lsp.handlers['textDocument/publishDiagnostics'](failure, params, context)
      vim.cmd.redrawstatus({ bang = true })
      require('petrel.buffer').renew_lenses(buffer)
      require('petrel.trace').refresh(buffer)
    end,
  },
  on_exit = function(status, signal)
    if status ~= 0 or (signal ~= 0 and signal ~= 15) then
      vim.schedule(function()
        require('petrel.server').tell('the server stopped. Run :Petrel restart')
      end)
    end
  end,
}
