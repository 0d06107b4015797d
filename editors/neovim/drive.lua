-- A test: waits for the ambiguity of the open grammar, takes its first quick fix, and saves.

---@param what string
---@param condition fun(): boolean
local function await(what, condition)
  assert(vim.wait(30000, condition, 20), "no " .. what)
end

local function drive()
  await("diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
  local found = vim.diagnostic.get(0)[1]
  local line = vim.fn.getline(found.lnum + 1)
  assert(found.message:find("two readings"), found.message)
  assert(line:sub(found.col + 1, found.end_col) == "e '+' e", "the columns are wrong")

  ---@param actions table[]
  ---@param choose fun(action: table)
  vim.ui.select = function(actions, _, choose) choose(actions[1]) end
  vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
  vim.lsp.buf.code_action()
  await("fix", function() return vim.fn.getline(1) == "%left '+'" end)
  await("end of the diagnostic", function() return #vim.diagnostic.get(0) == 0 end)
  vim.cmd("write")
end

local passed, why = pcall(drive)
print(passed and "Neovim showed the ambiguity, and fixed it\n" or why)
vim.cmd(passed and "quitall" or "cquit")
