reduce .lines[] as $l (0; . + ($l.price - ($l.discount // 0)) * $l.quantity)
* (100 - if .tier.kind == "Gold" and .tier.since < 2020 then 15
  elif .coupon == "SPRING" or .coupon == "AUTUMN" then 10
  elif .tier.kind == "Gold" then 5
  else 0 end)
