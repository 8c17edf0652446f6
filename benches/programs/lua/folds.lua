local function fold(count, acc, step)
  for i = 0, count - 1 do acc = step(acc, i) end
  return acc
end
local function compose(f, g) return function(x) return g(f(x)) end end

local size, total = ..., 0
for round = 1, size do
  local scale = function(x) return x * round % 10007 end
  local shape = total % 3 == 0 and compose(scale, function(x) return x + round end) or scale
  total = fold(100, total, function(acc, i) return (acc + shape(i)) % 1000003 end)
end
return total
