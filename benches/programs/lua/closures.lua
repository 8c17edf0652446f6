local function make_adder(i) return function(x) return x + i end end
local size, acc = ..., 0
for i = 0, size - 1 do
  local add = make_adder(i)
  acc = add(acc) % 1000003
end
return acc
