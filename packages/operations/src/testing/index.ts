export { callOperation, type CallOptions } from './call-operation.js'
export { clearMocks, mockAction, mockQuery, mockStream, type OperationMock } from './mocks.js'
export { renderInContext, type RenderOptions } from './render-in-context.js'
