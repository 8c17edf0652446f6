local pcall, error = pcall, error
local function divide(a, b)
  if b == 0 then error() end
  return a // b
end
local size, acc = ..., 0
for i = 0, size - 1 do
  local ok, quotient = pcall(divide, 100, i % 4)
  acc = acc + (ok and quotient or 1)
end
return acc
