import { expect, test } from 'vitest'
import { clientNetwork } from './client-network.js'

test.each([
  ['192.0.2.1', '192.0.2.1'],
  ['::ffff:192.0.2.1', '192.0.2.1'],
  ['2001:DB8:0:1:aaaa::1', '2001:db8:0:1::/64'],
  ['2001:0db8::1:0:0:0:2', '2001:db8:0:1::/64'],
  ['fe80::1%eth0', 'fe80:0:0:0::/64'],
  ['::1', '0:0:0:0::/64'],
])('the client at %s counts as %s', (address, network) => {
  expect(clientNetwork(address)).toBe(network)
})
