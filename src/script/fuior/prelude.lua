-- A Fuior script. This chunk returns a function: call it with a table that holds
--   vars                         a table of the story's variables
--   say(who, text, animation)    shows a line; animation may be nil
--   choose(texts)                offers a list, and returns the number of the one taken
--   command(name, ...)           runs any other command, and returns its result

local chosen

local function num(value)
  if value == nil then return 0 end
  return value
end

local function clamp(value, least, most)
  if type(value) ~= "number" then return value end
  if least and value < least then return least end
  if most and value > most then return most end
  return value
end

local function choose(fui, options)
  local texts, numbers = {}, {}
  for number, option in ipairs(options) do
    if option[2] then
      texts[#texts + 1], numbers[#numbers + 1] = option[1], number
    end
  end
  chosen = #texts > 0 and assert(numbers[fui.choose(texts)], "choose must return the number of an option")
end
