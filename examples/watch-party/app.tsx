import { StrictMode, useEffect, useState } from "react";
import { createRoot } from "react-dom/client";
import { type JoinedRoom, join, type Publication, publish } from "weir/client";
import { channels } from "./channels.js";

const tokenOf = (user: string) => async () => (await fetch(`/token/${user}`)).text();

function Line(props: { label: string; pattern?: string; onSubmit(text: string): void }) {
  return (
    <form action={(data) => props.onSubmit(String(data.get("text")))}>
      <input
        name="text"
        aria-label={props.label}
        placeholder={props.label}
        pattern={props.pattern}
        maxLength={200}
        required
      />
    </form>
  );
}

function Studio({ user }: { user: string }) {
  const [publication, setPublication] = useState<Publication>();
  const [failure, setFailure] = useState("");
  useEffect(() => {
    const leaving = new AbortController();
    const { signal } = leaving;
    const camera = navigator.mediaDevices.getUserMedia({ video: true, audio: true });
    camera
      .then((stream) => publish(user, stream, { token: tokenOf(user), signal }))
      .then(setPublication, (error) => signal.aborted || setFailure(error.message));
    return () => {
      leaving.abort();
      camera.then((stream) => {
        for (const track of stream.getTracks()) track.stop();
      }, console.warn);
    };
  }, [user]);
  return publication ? (
    <Line label="Caption" onSubmit={(text) => publication.cue(text)} />
  ) : (
    <p>{failure || "Starting…"}</p>
  );
}

function Screen({ show, user }: { show: string; user: string }) {
  const [caption, setCaption] = useState("");
  const [state, setState] = useState("");
  return (
    <section data-state={state}>
      <weir-player
        src={show}
        token={tokenOf(user)}
        params={{ user }}
        muted={show === user}
        oncue={({ detail }) => setCaption(String(detail))}
        onstatechange={({ target }) => setState(target.state)}
      />
      <p className="caption">{caption}</p>
    </section>
  );
}

function Party({ user }: { user: string }) {
  const [room, setRoom] = useState<JoinedRoom<typeof channels>>();
  const [shows, setShows] = useState<string[]>([]);
  const [chat, setChat] = useState<{ id: string; text: string }[]>([]);
  const [picked, pick] = useState("");
  const [isLive, setLive] = useState(false);
  useEffect(() => {
    const leaving = new AbortController();
    const { signal } = leaving;
    const note = (text: string) =>
      setChat((lines) => [...lines.slice(-99), { id: crypto.randomUUID(), text }]);
    join("party", channels, { token: tokenOf(user), signal }).then(
      (joined) => {
        joined.channels.shows.onChange(() => setShows([...joined.channels.shows.state.keys()]));
        joined.channels.chat.onMessage(note);
        setRoom(joined);
      },
      (error) => signal.aborted || note(error.message),
    );
    return () => leaving.abort();
  }, [user]);

  const show = shows.includes(picked) ? picked : shows[0];
  return (
    <>
      <nav>
        <button type="button" onClick={() => setLive(!isLive)}>
          {isLive ? "Stop" : "Go live"}
        </button>
        {shows.map((name) => (
          <button type="button" key={name} aria-pressed={name === show} onClick={() => pick(name)}>
            {name}
          </button>
        ))}
      </nav>
      <main>
        <div>
          {show ? <Screen key={show} show={show} user={user} /> : <p>Nobody is live.</p>}
          {isLive && <Studio user={user} />}
        </div>
        <div>
          <ul className="chat">
            {chat.map(({ id, text }) => (
              <li key={id}>{text}</li>
            ))}
          </ul>
          {room && <Line label="Say something" onSubmit={(text) => room.channels.chat.send(text)} />}
        </div>
      </main>
    </>
  );
}

function App() {
  const [user, setUser] = useState("");
  return (
    <>
      <h1>Watch party</h1>
      {user ? (
        <Party user={user} />
      ) : (
        <Line label="Your name" pattern="[A-Za-z]\w{0,19}" onSubmit={setUser} />
      )}
    </>
  );
}

createRoot(document.getElementById("app") as HTMLElement).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
