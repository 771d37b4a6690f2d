-- Writes a script in a real Neovim, key by key, with the set-up that docs/editors.md gives.
-- usage, from the repository and with `foreigners` on the PATH: nvim --clean -l editors/neovim/test.lua

-- It turns a hang into a failure, and measures nothing.
local PATIENCE_MS = 120000

local show = vim.fn.tempname() .. "/mon épisode"
assert(vim.system({ "foreigners", "init", show }):wait().code == 0, "`foreigners init` failed")
local page = table.concat(vim.fn.readfile("docs/editors.md"), "\n")
vim.fn.writefile(vim.split(page:match("```lua\n(.-)```"), "\n"), show .. "/init.lua")

local command = { vim.v.progpath, "--clean", "-n", "-u", "init.lua", "--embed", "--headless", "scène 1.foreigners" }
local editor = vim.fn.jobstart(command, { rpc = true, cwd = show, env = { XDG_STATE_HOME = show } })

---@param keys string
local function press(keys)
  vim.rpcrequest(editor, "nvim_input", keys)
end

---Waits until a Lua expression, evaluated in the editor and written out, holds some text.
---@param expression string
---@param wanted string
local function expect(expression, wanted)
  local seen = "nothing: the editor waits for a key"
  local function holds()
    if not vim.rpcrequest(editor, "nvim_get_mode").blocking then
      seen = vim.rpcrequest(editor, "nvim_exec_lua", "return vim.inspect(" .. expression .. ")", {})
    end
    return seen:find(wanted, 1, true) ~= nil
  end
  local deadline = vim.uv.now() + PATIENCE_MS
  while not holds() do
    assert(vim.uv.now() < deadline, ("expected %s in %s, and saw %s"):format(wanted, expression, seen))
    vim.wait(20)
  end
  io.stdout:write("ok: ", wanted, "\n")
end

local LINE = "vim.api.nvim_get_current_line()"
local MENU = "vim.fn.complete_info({ 'items' })"
local FAULTS = "vim.diagnostic.get(0)"
local POPUP = "vim.b.lsp_floating_preview and vim.fn.getbufline(vim.fn.winbufnr(vim.b.lsp_floating_preview), 1, '$')"

expect(FAULTS, "the script has nothing to show")

-- Completion of a location, a character and that character's state.
press("i@")
expect(MENU, "rainbow-cafe")
press("rai<C-n><C-y><CR>lu<C-x><C-o>")
expect(MENU, "luigi")
press("<C-n><C-y>")
expect(LINE, '"luigi: "')
press("Olé 😀 [")
expect(MENU, "happy")
press("hap<C-n><C-y>] Soup!<CR>")
expect("vim.fn.getline(1, 2)", '"@rainbow-cafe", "luigi: Olé 😀 [happy] Soup!"')
expect("#" .. FAULTS .. " == 0", "true")

-- A live error, at the right bytes after an emoji, and its quick fix.
press("mario: 😀 [angyr] No.<Esc>")
expect(FAULTS, "has no state `angyr`")
expect("vim.fn.getline(3):sub(" .. FAULTS .. "[1].col + 1, " .. FAULTS .. "[1].end_col)", '"angyr"')
-- The usual list of choices would stop a headless editor at a prompt.
vim.rpcrequest(editor, "nvim_exec_lua", "vim.ui.select = function(items, _, choose) choose(items[1]) end", {})
press("0fygra")
expect(LINE, "mario: 😀 [angry] No.")
expect("#" .. FAULTS .. " == 0", "true")

press("K")
expect(POPUP, "![The shot](file://")

press("gO")
expect("vim.fn.getloclist(0)", "rainbow-cafe (0:0")
press(":lclose<CR>")

-- The asset folder is watched: the new name is an error until the folder has it too.
press("2G0:lua vim.lsp.buf.rename('zoë')<CR>")
expect(LINE, "zoë: Olé")
expect(FAULTS, "no character named `zoë`")
assert(vim.uv.fs_rename(show .. "/assets/characters/luigi", show .. "/assets/characters/zoë"))
expect("#" .. FAULTS .. " == 0", "true")

press(":silent wall<CR>0fh<C-]>")
expect("vim.api.nvim_buf_get_name(0)", "assets/characters/zoë/states/happy")

local checked = vim.system({ "foreigners", "check", "scène 1.foreigners", "pilot.foreigners" }, { cwd = show }):wait()
assert(checked.code == 0, checked.stderr)
vim.fn.jobstop(editor)
