import { useState } from "preact/hooks";
import { request } from "../api/client";
import { Field, submitted } from "../parts/widgets";
import icon from "../styles/icon.svg";

export function SignIn({ done }: { done: () => void }) {
  const [fault, setFault] = useState("");
  const signIn = submitted((fields) =>
    request("POST", "/session", fields).then(done, (error: Error) => setFault(error.message)),
  );
  return (
    <main class="sign-in">
      <form class="panel" onSubmit={signIn}>
        <h1>
          <img src={icon} alt="" /> Ng911 console
        </h1>
        <Field name="Name">
          <input name="name" autocomplete="username" autocapitalize="none" required />
        </Field>
        <Field name="Password">
          <input name="password" type="password" autocomplete="current-password" required />
        </Field>
        <p class="fault" role="alert">
          {fault}
        </p>
        <button class="main">Sign in</button>
      </form>
    </main>
  );
}
