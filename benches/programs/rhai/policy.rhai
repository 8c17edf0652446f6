switch team {
    "platform" | "monitoring" | "network" | "storage" => true,
    _ => containers.all(||
        this.image.starts_with("registry.example.com/")
            && !(this.security?.privileged ?? false)
            && (this.resources?.memory ?? 4097) <= 4096),
}
