local size, inside = ..., 0
for py = 0, size - 1 do
  local ci = -1.5 + 3.0 * py / size
  for px = 0, size - 1 do
    local cr = -2.0 + 3.0 * px / size
    local zr, zi, k = 0.0, 0.0, 0
    while k < 100 and zr * zr + zi * zi <= 4.0 do
      zr, zi = zr * zr - zi * zi + cr, 2.0 * zr * zi + ci
      k = k + 1
    end
    if k == 100 then inside = inside + 1 end
  end
end
return inside
