import { findProject } from '../app/find-project.js'
import { defineCommand } from '../command/define.js'
import { optionalPackages, type OptionalPackage } from '../project/framework-packages.js'
import { AppError, didYouMean } from '../terminal/errors.js'
import { print } from '../terminal/output.js'
import { findTarballs, tarballsOfProject } from '../vendor/find-tarballs.js'
import { installDependencies } from '../vendor/install.js'
import { vendorPackages } from '../vendor/vendor.js'

const addModels = 'Then run `app add models` and `app db migrate-dev`.'

const firstSteps: Record<OptionalPackage, [imported: string, option: string, more?: string]> = {
  auth: [
    "{ defineAuth } from '@app/auth/server'",
    "auth: defineAuth({ userEntity: 'User', methods: { usernameAndPassword: {} } })",
    addModels,
  ],
  email: [
    "{ createEmailSender } from '@app/email'",
    "emailSender: createEmailSender({ defaultFrom: 'hello@example.com' })",
    'In development, mail goes to /_app/mail. Production needs a `provider`.',
  ],
  jobs: [
    "{ job } from '@app/jobs'",
    "jobs: { tidy: job({ schedule: { cron: '0 3 * * *' }, handler: () => console.log('Tidy') }) }",
  ],
  otel: [
    "{ openTelemetry } from '@app/otel'",
    'plugins: [openTelemetry()]',
    'It records into the OpenTelemetry SDK that your server code starts.',
  ],
  realtime: ["{ defineRealtime } from '@app/realtime/server'", 'realtime: defineRealtime()'],
  storage: ["{ createStorage } from '@app/storage'", 'plugins: [createStorage()]'],
  teams: [
    "{ defineTeams } from '@app/teams/server'",
    "plugins: [defineTeams({ roles: { admin: ['members:invite'], member: [] } })]",
    `It needs \`auth\` and \`emailSender\` too. ${addModels}`,
  ],
}

export default defineCommand({
  description:
    "Installs one of the framework's packages, and its peers, from vendor/. `app add models` writes what the app's features lack into the schema.",
  args: { package: { description: `${optionalPackages.join(', ')}; or models` } },
  async run({ args }) {
    if (args.package === 'models') return (await import('../db/add-models.js')).addMissingModels()
    const typed = args.package.replace(/^@app\//, '')
    const name = optionalPackages.find((it) => it === typed)
    if (!name) {
      throw new AppError(
        `There is no package "${args.package}" to add.${didYouMean(typed, [...optionalPackages, 'models'])} Choose from ${optionalPackages.join(', ')}; for any other package, use \`npm install\`.`,
      )
    }
    const { root } = await findProject()
    vendorPackages(root, tarballsOfProject(root) ?? (await findTarballs()), [`@app/${name}`])
    await installDependencies(root)

    const [imported, option, more] = firstSteps[name]
    print(`Added @app/${name}. To use it, write in app.ts:\n`)
    print(`  import ${imported}\n\n  defineApp({\n    ${option},\n  })`)
    if (more) print(`\n${more}`)
  },
})
