// Verdicts by key or button. They are shown at once and sent in order; one that fails is taken back.
const cards = [...document.querySelectorAll(".judged")];
const more = document.getElementById("more");
const history = [];
let current = 0;
let sending = Promise.resolve();
let unsent = 0;

function select(index) {
  current = Math.max(0, Math.min(cards.length - 1, index));
  cards.forEach((card, n) => card.classList.toggle("current", Boolean(more) && n === current));
  if (more) cards[current].scrollIntoView({ block: "nearest" });
}

async function send(card, verdict, before) {
  const { subject, relation, object } = card.dataset;
  const outcome = card.querySelector(".outcome");
  try {
    const response = await fetch("/verdict", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ subject, relation, object, accepted: verdict ? verdict === "accepted" : null }),
    });
    const answer = await response.json();
    if (!response.ok) throw new Error(answer.error);
    outcome.textContent = verdict === "accepted" && answer.reason ? `Accepted, but not believed: ${answer.reason}.` : "";
    card.dataset.saved = verdict;
  } catch (error) {
    card.dataset.verdict = before;
    outcome.textContent = `Not saved: ${error.message}`;
  } finally {
    unsent -= 1;
  }
}

function set(card, verdict) {
  const before = card.dataset.verdict;
  card.dataset.verdict = verdict;
  unsent += 1;
  sending = sending.then(() => send(card, verdict, before));
}

function judge(index, verdict) {
  history.push([index, cards[index].dataset.verdict]);
  set(cards[index], verdict);
  select(index + 1);
  if (more && cards.every((card) => card.dataset.verdict)) more.focus();
}

function undo() {
  if (!history.length) return;
  const [index, before] = history.pop();
  set(cards[index], before);
  select(index);
}

const keys = {
  a: () => judge(current, "accepted"),
  r: () => judge(current, "rejected"),
  u: undo,
  j: () => select(current + 1),
  k: () => select(current - 1),
};

if (cards.length) {
  select(0);
  cards.forEach((card, index) => {
    for (const button of card.querySelectorAll("button")) {
      button.addEventListener("click", () => judge(index, card.dataset.verdict === button.value ? "" : button.value));
    }
  });
  document.addEventListener("keydown", (event) => {
    const action = keys[event.key.toLowerCase()];
    const held = event.repeat && !"jk".includes(event.key);
    if (!action || held || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input")) return;
    event.preventDefault();
    action();
  });
  more?.addEventListener("click", (event) => {
    event.preventDefault();
    sending.then(() => location.reload());
  });
  addEventListener("beforeunload", (event) => unsent && event.preventDefault());
}
