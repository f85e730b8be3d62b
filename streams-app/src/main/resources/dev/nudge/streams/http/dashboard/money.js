// The campaign list, and the two cards about one campaign's totals.
import { forecast } from './budget.js';
import { $, element, setText } from './dom.js';
import { count, dateTime, money, number } from './format.js';

const PERIODS = { day: 'today', week: 'this week', month: 'this month' };

/** Links are kept and updated, so that the keyboard's focus survives a refresh. */
export function showCampaigns(campaigns, chosen) {
  const list = $('campaigns');
  if ([...list.children].map((link) => link.dataset.name).join() !== campaigns.map((each) => each.campaign).join()) {
    list.replaceChildren(...campaigns.map(({ campaign }) => {
      const link = element('a', { className: 'card', href: `#${campaign}` }, element('strong', {}, campaign), element('span', { className: 'muted' }));
      link.dataset.name = campaign;
      return link;
    }));
  }
  campaigns.forEach((each, i) => {
    const paid = money(each.payableMicros, each.settings.compensation.currency);
    list.children[i].setAttribute('aria-current', each === chosen);
    list.children[i].lastChild.textContent = (each.paused ? 'paused · ' : '') + (each.decisions
      ? `mean reward ${number(each.meanReward)} for ${paid} · ${count(each.decisions)} decisions`
      : 'no decisions yet');
  });
}

export function showMoney(campaign, recent) {
  const { currency, period, timeZone } = campaign.settings.compensation;
  const { budgetMicros: budget, spentMicros: spent } = campaign;
  const { perMilli, text } = forecast(campaign, recent);
  const scope = period === 'total' ? 'in all' : `${PERIODS[period]} (${timeZone})`;
  const used = budget === null
    ? `${money(spent, currency)} promised ${scope}, with no budget`
    : `${money(spent, currency)} of ${money(budget, currency)} promised ${scope}`;
  setText({
    payable: money(campaign.payableMicros, currency),
    offered: money(campaign.offeredMicros, currency),
    voided: money(campaign.voidMicros, currency),
    budget: campaign.settings.compensation.pays ? used : 'Nothing: this campaign has compensation: none',
    rate: `${money(perMilli * 60_000, currency)} a minute`,
    'runs-out': text,
  });
  const open = Math.min(campaign.offeredMicros, spent);
  $('budget-bar').hidden = budget === null;
  $('budget-bar').ariaLabel = used;
  $('bar-payable').style.width = `${budget ? (100 * (spent - open)) / budget : 0}%`;
  $('bar-open').style.width = `${budget ? (100 * open) / budget : 0}%`;
}

export function showRewards(campaign, history) {
  const changed = history.buckets.findLast((bucket) => bucket.detectedChanges);
  setText({
    'mean-reward': number(campaign.meanReward),
    decisions: count(campaign.decisions),
    rewarded: count(campaign.rewarded),
    accepted: count(campaign.accepted + campaign.awaitingRating),
    lost: `${count(campaign.declined)} / ${count(campaign.expired)}`,
    open: count(campaign.open),
    detected: count(campaign.detectedChanges) + (changed ? `, the latest at ${dateTime(changed.start)}` : ''),
  });
}
