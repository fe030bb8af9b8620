import { createTestDatabase } from 'test-support/database'

const models = (provider: string) => `
enum Priority {
  LOW
  HIGH
}

model User {
  id    Int    @id @default(autoincrement())
  name  String @unique
  tasks Task[]
  notes note[]
}

model Task {
  id          Int      @id @default(autoincrement())
  description String
  isDone      Boolean  @default(false)
  rank        Int      @default(0)
  priority    Priority @default(LOW)
  createdAt   DateTime @default(now())
  dueAt       DateTime?
  price       Decimal?
  views       BigInt?
  file        Bytes?
  extra       Json?
  ${provider === 'postgresql' ? 'labels String[]\n  log Json[]' : ''}
  userId      Int
  user        User     @relation(fields: [userId], references: [id], onDelete: Cascade)
}

model Vote {
  taskId Int
  voter  String
  stars  Int       @default(0)
  mood   Priority?

  @@id(name: "ballot", [taskId, voter])
}

model note {
  slug   String @id
  userId Int
  user   User   @relation(fields: [userId], references: [id], onDelete: Cascade)
}
`

export function createTasksDatabase(provider: 'sqlite' | 'postgresql') {
  return createTestDatabase(provider, models(provider))
}
