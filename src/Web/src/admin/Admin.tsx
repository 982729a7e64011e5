import { Accounts } from "./Accounts";
import { IncidentTypes } from "./IncidentTypes";

export const Admin = () => (
  <main class="page">
    <Accounts />
    <IncidentTypes />
  </main>
);
