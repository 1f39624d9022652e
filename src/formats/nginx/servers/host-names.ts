// Host names with wildcards, as `server_name`, `valid_referers` and a `map` with `hostnames` have them.

/** Like a Map, but a key may be `*.example.com`, `.example.com` or `www.example.*`. */
export class HostNames<Value> {
  readonly #values = new Map<string, Value>()
  #longest = 0

  has(name: string): boolean {
    return spellOut(name).some((key) => this.#values.has(key))
  }

  /** Adds a name in lower case. If it is there already, the earlier value stays. */
  set(name: string, value: Value): void {
    for (const key of spellOut(name)) {
      if (!this.#values.has(key)) this.#values.set(key, value)
      this.#longest = Math.max(this.#longest, key.length)
    }
  }

  /** The exact name wins, then the longest with a leading `*`, then the longest with a final `*`. */
  get(host: string): Value | undefined {
    const values = this.#values
    let found = values.get(host)
    // Parts that are longer than every name are not tried, or a host of many dots would take quadratic time.
    const first = host.indexOf('.', host.length - this.#longest)
    const last = host.lastIndexOf('.', this.#longest)
    for (let dot = first; !found && dot >= 0; dot = host.indexOf('.', dot + 1)) {
      found = values.get(`*${host.slice(dot)}`)
    }
    for (let dot = last; !found && dot > 0; dot = host.lastIndexOf('.', dot - 1)) {
      found = values.get(`${host.slice(0, dot)}.*`)
    }
    return found
  }
}

const spellOut = (name: string): string[] =>
  name.startsWith('.') ? [name.slice(1), `*${name}`] : [name]
