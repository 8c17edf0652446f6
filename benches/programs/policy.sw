// Outside a few teams, every container comes from our registry, is unprivileged and limits its memory.
fn main(pod: &Pod) -> bool {
    ["platform", "monitoring", "network", "storage"].contains(&pod.team.as_str())
        || pod.containers.iter().all(|c| {
            c.image.starts_with("registry.example.com/")
                && !c.security.as_ref().and_then(|s| s.privileged).unwrap_or(false)
                && c.resources.as_ref().and_then(|r| r.memory).is_some_and(|memory| memory <= 4096)
        })
}
