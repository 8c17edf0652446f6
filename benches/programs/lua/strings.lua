local sub, upper, find = string.sub, string.upper, string.find
local size, found, line = ..., 0, ""
for i = 0, size - 1 do
  local word = "item-" .. i % 1000
  line = line .. word .. ","
  if sub(word, -1) == "7" or find(upper(word), "M-9", 1, true) then found = found + 1 end
  if #line > 200 then
    found = found + #line
    line = ""
  end
end
return found
