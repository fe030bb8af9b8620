import type { EmailContent } from '../config/types.js'

interface Wording {
  subject: string
  intro: string
  action: string
  otherwise: string
}

export function verificationMail(title: string, link: string): EmailContent {
  return layOut(link, {
    subject: `Verify your email address for ${title}`,
    intro: `Confirm that this address is yours to finish signing up for ${title}.`,
    action: 'Verify email address',
    otherwise: 'If you did not sign up, do not follow it.',
  })
}

export function passwordResetMail(title: string, link: string): EmailContent {
  return layOut(link, {
    subject: `Reset your password for ${title}`,
    intro: `Someone asked to reset the password of your ${title} account.`,
    action: 'Choose a new password',
    otherwise: 'If that was not you, ignore this message: your password has not changed.',
  })
}

function layOut(link: string, { subject, intro, action, otherwise }: Wording): EmailContent {
  const note = `The link works once, for 30 minutes. ${otherwise}`
  const href = escapeHtml(link)
  // Mail clients drop style sheets, so every style is inline.
  const html = `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${escapeHtml(subject)}</title></head>
<body style="margin:0;padding:24px 12px;background:#f4f4f5;color:#18181b;font:16px/1.5 system-ui,-apple-system,'Segoe UI',sans-serif">
<div style="max-width:480px;margin:0 auto;padding:32px;background:#fff;border-radius:12px">
<h1 style="margin:0 0 16px;font-size:20px">${escapeHtml(subject)}</h1>
<p style="margin:0 0 24px">${escapeHtml(intro)}</p>
<p style="margin:0 0 24px"><a href="${href}" style="display:inline-block;padding:12px 20px;background:#18181b;color:#fff;border-radius:8px;font-weight:600;text-decoration:none">${action}</a></p>
<p style="margin:0 0 12px;font-size:14px;color:#52525b">${note}</p>
<p style="margin:0;font-size:14px;color:#52525b;word-break:break-all">${href}</p>
</div>
</body>
</html>`
  return { subject, text: `${intro}\n\n${action}:\n${link}\n\n${note}\n`, html }
}

function escapeHtml(text: string): string {
  return text.replaceAll(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}
