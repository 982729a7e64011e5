// An SMSC on loopback: node smsc.mjs PORT PASSWORD [PEM]. With a file of a certificate and its key, it speaks TLS.
// Each line of standard input is a deliver_sm in JSON, or "hang up". Each line of standard output is something that happened.
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import smpp from 'smpp';

const [port, password, pem] = process.argv.slice(2);
const tls = pem ? { key: readFileSync(pem), cert: readFileSync(pem) } : {};
const report = (event) => console.log(JSON.stringify(event));
let bound;
let submitted = 0;
let hasThrottled = false;

// What a submitted text says decides its fate.
function submit(session, pdu) {
  const { message, udh } = pdu.short_message;
  if (message.includes('throttle') && !hasThrottled) {
    hasThrottled = true;
    return session.send(pdu.response({ command_status: smpp.ESME_RTHROTTLED }));
  }
  if (message.includes('refuse')) {
    return session.send(pdu.response({ command_status: smpp.ESME_RINVDSTADR }));
  }

  const id = 1000 + ++submitted;
  session.send(pdu.response({ message_id: id.toString(16) }));
  report({ event: 'submit', to: pdu.destination_addr, from: pdu.source_addr, text: message, part: udh?.[0].at(-1) ?? 0 });
  if (pdu.registered_delivery) {
    const state = message.includes('lose') ? 'UNDELIV' : 'DELIVRD';
    session.deliver_sm({
      source_addr: pdu.destination_addr,
      esm_class: smpp.ESM_CLASS.MC_DELIVERY_RECEIPT,
      short_message: `id:${id} sub:001 dlvrd:000 submit date:2601010000 done date:2601010000 stat:${state} err:000 text:`,
    });
  }
}

function deliver({ text, payload, udh, ...fields }) {
  const short_message = udh ? { udh: Buffer.from(udh, 'hex'), message: text } : (text ?? '');
  bound.deliver_sm({ ...fields, short_message, ...(payload && { message_payload: payload }) }, (response) =>
    report({ event: 'answer', status: response.command_status }));
}

smpp.createServer(tls, (session) => {
  session.on('error', () => session.destroy());
  session.on('submit_sm', (pdu) => submit(session, pdu));
  session.on('enquire_link', (pdu) => {
    session.send(pdu.response());
    report({ event: 'enquire' });
  });
  session.on('bind_transceiver', (pdu) => {
    if (pdu.password !== password) {
      return session.send(pdu.response({ command_status: smpp.ESME_RINVPASWD }));
    }
    bound = session;
    session.send(pdu.response());
    report({ event: 'bind' });
  });
}).listen(Number(port), '127.0.0.1', () => report({ event: 'listen' }));

for await (const line of createInterface({ input: process.stdin })) {
  const command = JSON.parse(line);
  if (command === 'hang up') {
    bound.destroy();
  } else {
    deliver(command);
  }
}
process.exit();
