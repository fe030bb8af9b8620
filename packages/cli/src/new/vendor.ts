export { vendorPackages } from '../vendor/vendor.js'
