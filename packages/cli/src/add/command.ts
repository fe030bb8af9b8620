import { findProject } from '../app/find-project.js'
import { defineCommand } from '../command/define.js'
import { optionalPackages } from '../project/framework-packages.js'
import { AppError, didYouMean } from '../terminal/errors.js'
import { print } from '../terminal/output.js'
import { findTarballs, tarballsOfProject } from '../vendor/find-tarballs.js'
import { installDependencies } from '../vendor/install.js'
import { vendorPackages } from '../vendor/vendor.js'

export default defineCommand({
  description: "Installs one of the framework's packages, and its peers, from vendor/.",
  args: { package: { description: optionalPackages.join(', ') } },
  async run({ args }) {
    const name = args.package.replace(/^@app\//, '')
    if (!optionalPackages.includes(name)) {
      throw new AppError(
        `There is no package "${args.package}" to add.${didYouMean(name, optionalPackages)} Choose from ${optionalPackages.join(', ')}; for any other package, use \`npm install\`.`,
      )
    }
    const { root } = await findProject()
    vendorPackages(root, tarballsOfProject(root) ?? (await findTarballs()), [`@app/${name}`])
    await installDependencies(root)
    print(`Added @app/${name}.`)
  },
})
