import { textIn, type Bucket } from './bucket.js'

/** S3 takes up to 10,000 parts of at least 5 MB, and R2 wants them all of one size. */
const PART_BYTES = 8 * 1024 * 1024

/** Sends a stream of unknown length, holding a part or two of it in memory. */
export async function upload(
  bucket: Bucket,
  key: string,
  body: AsyncIterable<Uint8Array>,
  type: string,
): Promise<void> {
  const headers = { 'content-type': type }
  const text = async (answer: Promise<Response>) => (await answer).text()
  let uploadId: string | undefined
  const parts: string[] = []
  try {
    for await (const { bytes, isLast } of inParts(body)) {
      if (isLast && !uploadId) {
        await text(bucket.send({ method: 'PUT', key, headers, body: bytes }))
        return
      }
      uploadId ??= textIn(
        await text(bucket.send({ method: 'POST', key, headers, query: { uploads: '' } })),
        'UploadId',
      )!
      const partNumber = String(parts.length + 1)
      const answer = await bucket.send({
        method: 'PUT',
        key,
        query: { partNumber, uploadId },
        body: bytes,
      })
      await answer.body?.cancel()
      parts.push(
        `<Part><PartNumber>${partNumber}</PartNumber><ETag>${answer.headers.get('etag')}</ETag></Part>`,
      )
    }
    const list = `<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`
    const result = await text(
      bucket.send({ method: 'POST', key, query: { uploadId: uploadId! }, body: list }),
    )
    // S3 answers 200 before it has joined the parts.
    if (result.includes('<Error>')) {
      throw new Error(
        `The parts of ${JSON.stringify(key)} could not be joined: ${textIn(result, 'Message')}`,
      )
    }
  } catch (error) {
    // Parts that are left behind cost money. If this fails too, the first error is the one to see.
    if (uploadId) await bucket.send({ method: 'DELETE', key, query: { uploadId } }).catch(() => {})
    throw error
  }
}

/** Each part is a view of one buffer, and is overwritten by the next. */
async function* inParts(
  body: AsyncIterable<Uint8Array>,
): AsyncGenerator<{ bytes: Uint8Array<ArrayBuffer>; isLast: boolean }> {
  const part = Buffer.allocUnsafeSlow(PART_BYTES)
  let filled = 0
  for await (let chunk of body) {
    while (chunk.length > 0) {
      if (filled === PART_BYTES) {
        yield { bytes: part, isLast: false }
        filled = 0
      }
      const piece = chunk.subarray(0, PART_BYTES - filled)
      part.set(piece, filled)
      filled += piece.length
      chunk = chunk.subarray(piece.length)
    }
  }
  yield { bytes: part.subarray(0, filled), isLast: true }
}
