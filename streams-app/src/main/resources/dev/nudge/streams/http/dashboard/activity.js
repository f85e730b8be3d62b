// The feed of compensation events, and the look-up of one decision.
import { get } from './api.js';
import { $, element, fillTable, terms } from './dom.js';
import { money, number, time, values } from './format.js';

let shown = null;

export function showFeed(campaign, events) {
  // Replacing the rows would take the button from under the keyboard.
  if (shown === campaign && ($('hold').checked || $('feed').contains(document.activeElement))) return;
  shown = campaign;
  fillTable($('feed'), ['Time', 'Status', 'Amount', 'Agent', 'Decision'], events.map((event) => [
    time(event.timestamp),
    element('span', { className: event.status }, event.status + (event.reason ? `, ${event.reason.toLowerCase()}` : '')),
    money(event.amountMicros, event.currency),
    event.agentId ?? '–',
    element('button', { className: 'id', title: event.decisionId, onclick: () => lookUp(event.decisionId) }, `…${event.decisionId.slice(-10)}`),
  ]), 'No offer has been made lately.');
}

async function lookUp(id) {
  const say = (text) => $('decision').replaceChildren(element('p', { className: 'empty' }, text));
  $('decision-id').value = id;
  $('decision-id').focus();
  if (!/^[\w-]{28}$/.test(id)) return say('That is not a decisionId. They have 28 letters, digits, - and _.');
  say('Looking…');
  try {
    const decision = await get(`internal/decisions/${id}`);
    if (decision) $('decision').replaceChildren(element('dl', {}, ...terms(steps(decision))));
    else say('Nothing is remembered under this id. A decision is forgotten when its window ends; nudge tail --topic outcomes has the older ones.');
  } catch (failure) {
    say(failure.message);
  }
}

function steps(decision) {
  const arm = (point, item) => (item && values(point) ? `${item} (${values(point)})` : item ?? values(point));
  const unanswered = decision.outcome === 'DECLINED' ? 'declined' : 'none yet';
  return [
    ['Request', `${decision.eventId}${decision.agentId ? ` from ${decision.agentId}` : ''}, in ${decision.campaign}`],
    ['Context', values({ ...decision.features, ...decision.segments }) || 'none'],
    ['Decided', `${new Date(decision.timestamp).toLocaleString()}, in cell ${decision.cell}${decision.group === 'CONTROL' ? ', for the control group' : ''}`],
    ['Recommended', `${arm(decision.arm, decision.item)}, estimate ${number(decision.estimate)}`],
    ['Greedy arm', `${arm(decision.greedyArm, decision.greedyItem)}, gap ${number(decision.gap)}`],
    ['Offer', money(decision.offerMicros, decision.currency) + (decision.limitedBy ? `, limited by ${decision.limitedBy}` : '')],
    ['Answer', decision.accepted ? `accepted, ${decision.reward === null ? 'not rated' : `rated ${number(decision.reward)}`}` : unanswered],
    ['Outcome', decision.outcome ?? `open until ${new Date(decision.expiresAt).toLocaleString()}`],
    ['Payment', decision.payment ? element('span', { className: decision.payment }, decision.payment) : 'none is due'],
  ];
}

$('look-up').onsubmit = (event) => {
  event.preventDefault();
  lookUp($('decision-id').value.trim());
};
