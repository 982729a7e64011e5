// Generated from the service's OpenAPI document by `npm run types`. Do not edit.

export interface components {
  schemas: {
    AccountView: {
      name: string;
      role: string;
      skills: string[];
      languages: string[];
    };
    AlarmView: {
      kind: string;
      text: string;
      since: string;
    };
    BoardView: {
      calls: components["schemas"]["CallView"][];
      callTakers: components["schemas"]["CallTakerView"][];
      callbacks: components["schemas"]["CallbackView"][];
      incidents: components["schemas"]["IncidentView"][];
      diversion: components["schemas"]["DiversionView"];
      alarms: components["schemas"]["AlarmView"][];
    };
    CallDetailView: {
      call: components["schemas"]["CallView"];
      classOfService: null | string;
      canRebid: boolean;
      incident: components["schemas"]["IncidentView"];
      trail: components["schemas"]["FixView"][];
      routing: components["schemas"]["RoutingView"][];
      data: components["schemas"]["DataView"][];
      timeline: components["schemas"]["CallEvent"][];
      typing: components["schemas"]["TypingView"][];
      recordings: components["schemas"]["CallRecording"][];
    };
    CallEvent: {
      at: string;
      kind: string;
      party: null | string;
      text: null | string;
      id: string;
    };
    CallKind: "emergency" | "test" | "callback" | "dialled" | "text";
    CallOutcome:
      | "completed"
      | "abandoned"
      | "dropped"
      | "cut-off"
      | "duplicate"
      | "overflow"
      | "failed"
      | "unanswered"
      | "transferred"
      | null;
    CallRecording: {
      file: string;
      kind: string;
      bytes: number;
      sha256: string;
    };
    CallState: "waiting" | "ringing" | "active" | "held" | "ended";
    CallTakerStatus: "offline" | "available" | "ringing" | "busy" | "wrap-up" | "away";
    CallTakerView: {
      name: string;
      role: string;
      status: components["schemas"]["CallTakerStatus"];
      away: boolean;
      headset: boolean;
      since: null | string;
      skills: string[];
      languages: string[];
    };
    CallView: {
      id: string;
      version: number;
      kind: components["schemas"]["CallKind"];
      state: components["schemas"]["CallState"];
      callId: string;
      incidentId: string;
      service: string;
      caller: null | string;
      callerName: null | string;
      canCallBack: boolean;
      languages: string[];
      location: null | components["schemas"]["FixView"];
      doubts: string[];
      parties: components["schemas"]["PartyView"][];
      arrivedAt: string;
      answeredAt: null | string;
      answeredBy: null | string;
      endedAt: null | string;
      outcome: null | components["schemas"]["CallOutcome"];
      unanswered: number;
    };
    CallbackView: {
      call: components["schemas"]["CallView"];
      reason: string;
      addedAt: string;
      attempts: number;
    };
    Correction: {
      latitude: null | number;
      longitude: null | number;
      civic: null | {
        [key: string]: string;
      };
    };
    Credentials: {
      password: string;
      sipPassword: string;
    };
    DataField: {
      label: string;
      value: string;
      isUrgent: boolean;
    };
    DataView: {
      kind: string;
      title: string;
      url: null | string;
      fault: null | string;
      fields: components["schemas"]["DataField"][];
    };
    Dial: {
      target: string;
    };
    Discrepancy: {
      call: string;
      kind: components["schemas"]["DiscrepancyKind"];
      text: string;
      author: string;
      at: string;
    };
    DiscrepancyKind: "routing" | "address";
    DiversionView: {
      to: null | string;
      by: null | string;
      neighbours: string[];
    };
    FeatureKind: "boundary" | "road" | "address";
    FixSource: "call" | "update" | "rebid" | "earlier-call";
    FixView: {
      place: components["schemas"]["PlaceView"];
      source: components["schemas"]["FixSource"];
      receivedAt: string;
    };
    Holding: {
      held: boolean;
    };
    IncidentChange: {
      type: null | string;
      place: null | components["schemas"]["Correction"];
      closed: null | boolean;
    };
    IncidentNote: {
      id: string;
      author: string;
      agency: string;
      writtenAt: string;
      text: string;
    };
    IncidentType: {
      code: string;
      name: string;
      spoken: null | string;
      script: null | string[];
      procedure: null | string[];
    };
    IncidentView: {
      id: string;
      type: null | string;
      place: null | components["schemas"]["PlaceView"];
      corrected: boolean;
      closed: boolean;
      updatedAt: null | string;
      notes: components["schemas"]["IncidentNote"][];
    };
    LegRole: "caller" | "call-taker" | "responder" | "guest" | "listener" | "whisperer";
    LiveEvent: {
      now: string;
      board: null | components["schemas"]["BoardView"];
      confirm: null | string;
    };
    Login: {
      name: string;
      password: string;
    };
    MapFeature: {
      id: number;
      kind: components["schemas"]["FeatureKind"];
      name: string;
      paths: [number, number][][];
    };
    MonitorMode: "listen" | "whisper" | "barge";
    Monitoring: {
      mode: components["schemas"]["MonitorMode"];
    };
    Muting: {
      muted: boolean;
    };
    NearestView: {
      place: components["schemas"]["PlaceView"];
      metres: number;
    };
    NewDiscrepancy: {
      kind: components["schemas"]["DiscrepancyKind"];
      text: string;
    };
    NewDiversion: {
      to: string;
    };
    NewParty: {
      target: string;
      guest: boolean;
    };
    NewSession: {
      name: null | string;
      password: null | string;
      token: null | string;
    };
    PartyView: {
      id: string;
      name: string;
      account: null | string;
      role: components["schemas"]["LegRole"];
      status: number;
      muted: boolean;
      holding: boolean;
      silent: boolean;
      media: string[];
    };
    Period: {
      start: string;
      calls: number;
      abandoned: number;
      within15: number;
      within20: number;
    };
    PlaceView: {
      text: string;
      address: null | string;
      civic: null | {
        [key: string]: string;
      };
      latitude: null | number;
      longitude: null | number;
      altitude: null | number;
      uncertaintyMetres: null | number;
      outline: [number, number][][];
      confidence: null | number;
      method: null | string;
      foundAt: null | string;
    };
    PracticeCall: {
      latitude: number;
      longitude: number;
      text: boolean;
    };
    ResponderView: {
      kind: string;
      name: null | string;
      uri: null | string;
      fault: null | string;
    };
    RouteBasis:
      "mapped" | "cached" | "expired" | "conversation" | "fixed" | "default" | "diverted" | "policy" | "last-resort";
    RoutingView: {
      nextHop: string;
      basis: components["schemas"]["RouteBasis"];
      reason: string;
    };
    SetupView: {
      psap: string;
      agency: string;
      name: string;
      role: string;
      speedDials: components["schemas"]["SpeedDial"][];
      cannedReplies: string[];
      mapExtent: null | [number, number][];
      mapCredit: null | string;
      tiles: null | components["schemas"]["Tiles"];
      practiceCalls: boolean;
      rescue: boolean;
    };
    SignedIn: {
      token: string;
      name: string;
      role: string;
    };
    SpeedDial: {
      name: string;
      target: string;
    };
    SseItemOfLiveEvent: {
      data: components["schemas"]["LiveEvent"];
      eventType: null | string;
      eventId: null | string;
      reconnectionInterval: null | string;
    };
    StatusChange: {
      status: components["schemas"]["CallTakerStatus"];
    };
    TextLine: {
      text: string;
    };
    Tiles: {
      url: string;
      wmsLayers: null | string;
    };
    TypingView: {
      party: string;
      text: string;
    };
  };
  responses: never;
  parameters: never;
  requestBodies: never;
  headers: never;
  pathItems: never;
}
