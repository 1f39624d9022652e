// What the user is told about each kind of thing that will not move. platform-code.ts and
// forms.ts find them.

export type CodeKind =
  | 'middleware'
  | 'config'
  | 'server-config'
  | 'list'
  | 'sheet'
  | 'functions'
  | 'schedule'
  | 'form'
  | 'script'
  | 'framework'

// Stored messages: do not reword a `message` here (see accepted.ts). A `mend` may change.
export const ADVICE: Record<CodeKind, { message: string; mend: string }> = {
  middleware: {
    message: 'This middleware will not run, and it may guard the site',
    mend: 'Do the same work in your app, with app.use() or app.pre()',
  },
  config: {
    message: 'This config is not read, and its rules may guard the site',
    mend: 'Write its rules in a file that preroute reads, or in your app',
  },
  'server-config': {
    message: 'This config is not read, and its rules may guard the site',
    mend: 'To run it, set "platform" in preroute.json to "apache" or "nginx"',
  },
  list: {
    message: 'This file could not be read as a list of redirects, so none of its rows will run',
    mend: 'Name its columns with "columns" in preroute.json, or rename the file if it is not a list of redirects',
  },
  sheet: {
    message: 'This sheet could not be read as a list of redirects, so none of its rows will run',
    mend: 'Head its columns "Old URL" and "New URL", or accept this if it is not a list of redirects',
  },
  functions: {
    message: 'These functions will not run',
    mend: 'Write them as routes of your app, and then delete their files',
  },
  schedule: {
    message: 'These scheduled jobs will not run',
    mend: "Start them with your new host's scheduler, such as Cron Triggers on Workers",
  },
  form: {
    message: 'Netlify collects what is sent with this form, and nothing will after the move',
    mend: 'Add a POST route for the form to your app, or point its action at a form service',
  },
  script: {
    message: 'This server-side page will not run, and it is not published',
    mend: 'Write it as a route of your app, save its output as a page, or redirect its URL',
  },
  framework: {
    message: 'The pages that this server code renders will not be served',
    mend: 'Have the framework export them as static files, or proxy their paths to a server that runs it',
  },
}

/** Losing these could leave the site unguarded, or lose its redirects. */
export const NEED_ACCEPTING: CodeKind[] = ['middleware', 'config', 'server-config', 'list', 'sheet']
