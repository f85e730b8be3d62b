// Asks the server for everything every two seconds. The page keeps no figures of its own, so a reload loses nothing.
import { showFeed } from './activity.js';
import { Refused, get, hasToken, setToken } from './api.js';
import { showCharts } from './charts.js';
import { showAgents, showChanges, showPause } from './controls.js';
import { $, setText } from './dom.js';
import { time } from './format.js';
import { showHealth } from './health.js';
import { showLearned } from './learned.js';
import { showLift } from './lift.js';
import { showCampaigns, showMoney, showRewards } from './money.js';

const EVERY = 2000;
const main = document.querySelector('main');
let timer;
let turn = 0;
let updatedAt;

function say(state, tone, notice) {
  setText({ connection: state, notice: notice ?? '' });
  $('connection').className = `pill ${tone}`;
  $('notice').hidden = !notice;
}

async function update(isLatest) {
  const { campaigns, partial, rebalancing } = await get('v1/campaigns');
  const campaign = campaigns.find((each) => `#${each.campaign}` === location.hash) ?? campaigns[0];
  const route = `internal/campaigns/${campaign.campaign}`;
  const span = $('span').value;
  const [status, { changes }, recent, longer] = await Promise.all([
    get('internal/status'), get(`v1/campaigns/${campaign.campaign}/changes`),
    get(`${route}/history/QUARTER_HOUR`), span === 'QUARTER_HOUR' ? null : get(`${route}/history/${span}`),
  ]);
  if (!isLatest()) return;
  $('sign-in').hidden = true;
  Object.assign(main, { hidden: false, className: '' });
  document.title = `${campaign.campaign} · Nudge`;
  showCampaigns(campaigns, campaign);
  showMoney(campaign, recent);
  showPause(campaign, status.mayChange, refresh);
  showRewards(campaign, longer ?? recent);
  showCharts(campaign, longer ?? recent);
  showHealth(status, campaign, recent);
  showChanges(changes);
  updatedAt = Date.now();
  if (partial) {
    say('Partial', 'warn', `${rebalancing ? 'Partitions are moving between instances' : 'An instance does not answer'}, so these figures are too low for now.`);
    return;
  }
  await Promise.all([
    showLearned(campaign),
    Promise.all([get(`v1/campaigns/${campaign.campaign}/lift`), get(`${route}/lift`)]).then((lift) => isLatest() && showLift(campaign, ...lift)),
    get(`${route}/compensations`).then((events) => isLatest() && showFeed(campaign.campaign, events)),
    get(`${route}/agents`).then((agents) => isLatest() && showAgents(campaign, agents)),
  ]);
  say('Live', 'good');
}

async function refresh() {
  clearTimeout(timer);
  const mine = ++turn;
  try {
    if (!document.hidden || !updatedAt) await update(() => mine === turn);
  } catch (failure) {
    if (mine !== turn) return;
    if (failure.status === 401 || (failure.status === 403 && hasToken())) {
      main.hidden = true;
      $('sign-in').hidden = false;
      $('wrong-token').hidden = !hasToken();
      $('token').select();
      say('Locked', 'warn');
      return;
    }
    const refused = failure instanceof Refused;
    main.className = refused ? '' : 'stale';
    const since = updatedAt ? ` These figures are from ${time(updatedAt)}.` : '';
    say(refused ? 'Degraded' : 'Disconnected', 'bad', `${refused ? `The service says: ${failure.message}.` : 'The service does not answer.'}${since} Trying again.`);
  }
  if (mine === turn) timer = setTimeout(refresh, EVERY);
}

$('sign-in').onsubmit = (event) => {
  event.preventDefault();
  setToken($('token').value);
  refresh();
};
$('span').onchange = refresh;
addEventListener('hashchange', refresh);
document.addEventListener('visibilitychange', refresh);
refresh();
