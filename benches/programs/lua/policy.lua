local exempt, sub = { platform = true, monitoring = true, network = true, storage = true }, string.sub
return function(pod)
  if exempt[pod.team] then return true end
  local containers = pod.containers
  for i = 1, #containers do
    local c = containers[i]
    if sub(c.image, 1, 21) ~= "registry.example.com/" then return false end
    local security, resources = c.security, c.resources
    if security and security.privileged then return false end
    local memory = resources and resources.memory
    if not memory or memory > 4096 then return false end
  end
  return true
end
