// Recognises the names under which a machine reaches itself.

/** Matches a host that is in lower case and has no port. */
export const LOOPBACK_HOST: RegExp = /(?:^|\.)localhost$|^127\.[\d.]+$|^\[::1\]$|^0\.0\.0\.0$/
