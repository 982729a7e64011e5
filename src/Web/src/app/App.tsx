import { useCallback, useEffect, useState } from "preact/hooks";
import { request, type ApiError } from "../api/client";
import type { Setup } from "../api/types";
import { Notices } from "../notices/Notices";
import { RescueWorkspace } from "../rescue/RescueWorkspace";
import type { RescueSetup } from "../rescue/types";
import { SignIn } from "../shell/SignIn";
import { Workspace } from "./Workspace";

/** A sign-in link carries its token after the #, where it reaches no log; it is taken out of the address at once. */
async function followSignInLink(): Promise<void> {
  const token = /^#sign-in=(.+)$/.exec(location.hash)?.[1];
  if (token) {
    history.replaceState(null, "", "/");
    await request("POST", "/session", { token });
  }
}

export function App() {
  const [setup, setSetup] = useState<Setup | RescueSetup | "signed-out" | "unreachable" | null>(null);
  const signedOut = useCallback(() => setSetup("signed-out"), []);
  const load = useCallback(function load() {
    followSignInLink()
      .then(() => request<Setup | RescueSetup>("GET", "/me"))
      .then(setSetup, (error: ApiError) => {
        setSetup(error.status === 401 ? "signed-out" : "unreachable");
        if (error.status !== 401) setTimeout(load, 2000);
      });
  }, []);
  useEffect(load, [load]);

  return (
    <>
      {setup === "signed-out" && <SignIn done={load} />}
      {setup === "unreachable" && (
        <p class="cut-off" role="alert">
          The server cannot be reached. Trying again…
        </p>
      )}
      {setup !== null &&
        typeof setup === "object" &&
        ("psap" in setup ? (
          <Workspace setup={setup} signedOut={signedOut} />
        ) : (
          <RescueWorkspace setup={setup} signedOut={signedOut} />
        ))}
      <Notices />
    </>
  );
}
