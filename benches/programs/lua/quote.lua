return function(order)
  local net, lines = 0, order.lines
  for i = 1, #lines do
    local l = lines[i]
    net = net + (l.price - (l.discount or 0)) * l.quantity
  end
  local tier, coupon, percent = order.tier, order.coupon, 0
  local gold = tier.kind == "Gold"
  if gold and tier.since < 2020 then percent = 15
  elseif coupon == "SPRING" or coupon == "AUTUMN" then percent = 10
  elseif gold then percent = 5 end
  return net * (100 - percent)
end
