// What all rules of one file have in common.

import type { Files } from '../../files/types.ts'
import { pageExists } from '../../rules/conditions/exists.ts'
import type { CountryOf } from '../../rules/conditions/visitor.ts'
import { contentRivals, type RivalsOf } from '../shared/content-rivals.ts'
import { type CountryOption, countryReader } from '../shared/country.ts'
import type { Dialect } from '../shared/placeholders.ts'
import { QUIRKS, type Quirks } from './dialects.ts'

export interface Settings {
  dialect: Dialect
  quirks: Quirks
  hasFiles: boolean
  rivalsOf: RivalsOf
  countryOf: CountryOf
}

/** `force` is how the file's author makes a rule beat the site's content. */
export function settingsOf<Env>(
  dialect: Dialect,
  options: CountryOption<Env> & { files?: Files<Env> },
  force = '"!" after the status',
): Settings {
  const { files } = options
  return {
    dialect,
    quirks: QUIRKS[dialect],
    hasFiles: files !== undefined,
    rivalsOf: contentRivals(files && pageExists(files), `Force it with ${force}, or remove it`),
    countryOf: countryReader(options),
  }
}
