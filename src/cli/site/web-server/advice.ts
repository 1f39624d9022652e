// The loaders advise passing an option in code. Users of the command edit preroute.json instead.

/** Rewords the "what to do" of an Apache or nginx loader. Any other text is left as it is. */
export const rewordServerAdvice = (advice: string): string =>
  advice
    .replace(
      /([Pp])ass its (?:text|contents) as includes\[("(?:[^"\\]|\\.)*")\](, or (?:""|'') if there is none)?/,
      (_, initial, name, orNone) =>
        `${initial}ut the file beside the config, or say where it is with "includes": { ${name}: "path/to/file" } in preroute.json${orNone ? '. Write null for the path if there is no such file' : ''}`,
    )
    .replace(
      /([Mm])ap ("[^"]*") to an origin or a handler in the upstreams option/,
      (_, initial, name) =>
        `${initial === 'M' ? 'Add' : 'add'} "upstreams": { ${name}: "https://…" } to preroute.json, or give withSite a handler for it`,
    )
    .replace(/([Pp])ass it in the env option/, '$1ut its value under "env" in preroute.json')
    .replace(/the (env|root|port|upstreams|includes) option/g, '"$1" in preroute.json')
    .replace('a config for apacheConfig()', "the server's config, and name that with --config")
