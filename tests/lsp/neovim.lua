-- Opens the file in $HEYVL with `caesar lsp`, mends it, and checks Neovim's diagnostics each time.

local function await(what, wanted)
  local found
  vim.wait(120000, function()
    found = vim.tbl_filter(wanted, vim.diagnostic.get(0))[1]
    return found ~= nil
  end, 20)
  assert(found, "no " .. what .. " among " .. vim.inspect(vim.diagnostic.get(0)))
  return found
end

local function saying(text)
  return function(diagnostic) return diagnostic.message:find(text, 1, true) ~= nil end
end

local function marked_text(diagnostic)
  local line = vim.api.nvim_buf_get_lines(0, diagnostic.lnum, diagnostic.lnum + 1, true)[1]
  return line:sub(diagnostic.col + 1, diagnostic.end_col)
end

local function run()
  vim.cmd("edit " .. vim.fn.fnameescape(vim.env.HEYVL))
  assert(vim.bo.fileformat == "dos")
  local exit_code
  local client = vim.lsp.start_client({
    name = "caesar",
    cmd = { vim.env.CAESAR, "lsp" },
    on_exit = function(code) exit_code = code end,
  })
  vim.lsp.buf_attach_client(0, client)

  local blamed = await("failing assertion", function(diagnostic) return diagnostic.lnum == 1 end)
  assert(marked_text(blamed) == "assert ∞ ⊓ ?(x != 7)", marked_text(blamed))
  assert(saying("x = 7")(blamed), blamed.message)

  vim.cmd("silent 2s/x != 7/y >= 0/")
  assert(marked_text(await("type error", saying("unknown variable"))) == "y")

  vim.cmd("silent 2s/y >= 0/x >= 0/")
  vim.cmd("silent write")
  assert(marked_text(await("verdict", saying("Verified"))) == "lucky")
  assert(#vim.diagnostic.get(0) == 1)

  vim.lsp.stop_client(client)
  vim.wait(120000, function() return exit_code ~= nil end, 20)
  assert(exit_code == 0, "exit code " .. tostring(exit_code))
end

local passed, problem = pcall(run)
io.stdout:write(passed and "Neovim received the diagnostics.\n" or tostring(problem) .. "\n")
vim.cmd(passed and "qall!" or "cquit!")
