import type { Expectation } from '../config/options.ts'
import { parseUrl } from '../url/parse.ts'

// Browsers send an origin in one spelling, and it is compared as text.
export const anOrigin: Expectation = [
  (value) =>
    typeof value === 'string' &&
    /^[a-z][a-z\d+.-]*:\/\/[^\sA-Z/?#*@]+$/.test(value) &&
    (!/^https?:/.test(value) || parseUrl(value)?.origin === value),
  'an origin like "https://app.example", in lower case and with no final slash',
]
