// Generated from the service's OpenAPI document by `npm run types`. Do not edit.

export interface components {
  schemas: {
    Advice: "act" | "check" | "wait";
    AlertView: {
      id: string;
      advice: components["schemas"]["Advice"];
      reason: string;
      position: null | components["schemas"]["Spot"];
      mirror: null | components["schemas"]["Spot"];
      probability: number;
      errorRadiusKm: null | number;
      expectedError: null | string;
      signal: string;
      grade: components["schemas"]["Grade"];
      passes: number;
      lastTime: string;
      isStale: boolean;
      hexId: null | string;
      countryCode: null | number;
      sentAt: null | string;
      fault: null | string;
    };
    Assignment: {
      sector: null | string;
    };
    Attendance: "called" | "accepted" | "declined" | "stood-down";
    AttendanceChange: {
      attendance: components["schemas"]["Attendance"];
    };
    BoardView: {
      version: number;
      operations: components["schemas"]["OperationHeading"][];
      unread: components["schemas"]["UnreadView"][];
      urgentAlerts: number;
      unsentAlerts: number;
      feedsDown: number;
    };
    Briefing: {
      summary: string;
      lastKnown: null | components["schemas"]["Spot"];
      team: null | string;
      sector: null | components["schemas"]["Sector"];
      progress: components["schemas"]["Progress"];
      markers: components["schemas"]["Marker"][];
      messages: components["schemas"]["FieldMessage"][];
      osmAndUrl: string;
      device: string;
    };
    CallOut: {
      people: string[];
      text: string;
    };
    Created: {
      id: string;
    };
    Details: {
      name: string;
      summary: string;
      subject: null | components["schemas"]["Subject"];
    };
    DetectionIntake: {
      added: number;
      duplicates: number;
      skipped: string[];
    };
    EmptySearch: {
      at: string;
      detection: number;
    };
    FeatureKind: "boundary" | "road" | "address";
    FieldAnswer: {
      id: string;
      attendance: components["schemas"]["Attendance"];
      at: null | string;
    };
    FieldMap: {
      mapCredit: null | string;
      tiles: null | components["schemas"]["Tiles"];
    };
    FieldMessage: {
      id: string;
      at: string;
      text: string;
      reply: null | components["schemas"]["Reply"];
    };
    FieldPoint: {
      at: string;
      spot: components["schemas"]["Spot"];
      accuracyMetres: null | number;
      elevationMetres: null | number;
    };
    FieldReply: {
      id: string;
      message: string;
      reply: components["schemas"]["Reply"];
      at: null | string;
    };
    FieldReport: {
      id: string;
      kind: components["schemas"]["ReportKind"];
      text: string;
      spot: null | components["schemas"]["Spot"];
      photo: null | string;
      at: null | string;
    };
    FieldView: {
      now: string;
      service: string;
      operation: string;
      name: string;
      attendance: components["schemas"]["Attendance"];
      smsNumber: null | string;
      ownHelp: null | components["schemas"]["HelpState"];
      briefing: null | components["schemas"]["Briefing"];
    };
    Grade: "good" | "mediocre" | "poor";
    HandoverRequest: {
      eido: string;
    };
    HelpState: {
      at: string;
      isTakenUp: boolean;
    };
    Intake: {
      added: number;
      duplicates: number;
      refused: number;
    };
    LiveEvent: {
      now: string;
      board: null | components["schemas"]["BoardView"];
    };
    LogLine: {
      id: string;
      at: string;
      receivedAt: string;
      type: string;
      team: null | string;
      by: string;
      text: string;
      spot: null | components["schemas"]["Spot"];
      hasPhoto: boolean;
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
    Marker: {
      id: string;
      name: string;
      at: components["schemas"]["Spot"];
      kind: components["schemas"]["MarkerKind"];
      team: null | string;
      reliability: number;
    };
    MarkerKind: "place" | "base" | "hazard" | "clue";
    MessageView: {
      id: string;
      at: string;
      by: string;
      team: null | string;
      text: string;
      replies: components["schemas"]["ReplyView"][];
    };
    NewSession: {
      name: null | string;
      password: null | string;
      token: null | string;
    };
    OperationHeading: {
      id: string;
      name: string;
      from: string;
      openedAt: string;
      closedAt: null | string;
      out: number;
    };
    OperationView: {
      id: string;
      name: string;
      summary: string;
      subject: components["schemas"]["Subject"];
      openedAt: string;
      closedAt: null | string;
      outcome: null | string;
      at: string;
      participants: components["schemas"]["ParticipantView"][];
      teams: components["schemas"]["TeamView"][];
      trackers: components["schemas"]["TrackerState"][];
      sectors: components["schemas"]["SectorOdds"][];
      markers: components["schemas"]["Marker"][];
      plan: components["schemas"]["PlanView"];
      messages: components["schemas"]["MessageView"][];
      log: components["schemas"]["LogLine"][];
      points: number;
    };
    ParticipantView: {
      person: components["schemas"]["Person"];
      attendance: components["schemas"]["Attendance"];
      link: string;
      isTextOwed: boolean;
      textFault: null | string;
    };
    Person: {
      id: string;
      name: string;
      phone: string;
      skills: string[];
      available: boolean;
    };
    PlanView: {
      rings: components["schemas"]["Ring"][];
      elsewhere: null | number;
      success: null | number;
      suggested: null | string;
    };
    PointSource: "page" | "osmand" | "sms" | "gpx" | "sarontar" | "aprs" | "recovered";
    Progress: "unassigned" | "on-the-way" | "in-sector" | "left-sector";
    Reply: "understood" | "later" | "not-possible";
    ReplyView: {
      by: string;
      team: null | string;
      reply: components["schemas"]["Reply"];
      at: string;
    };
    ReportKind: "help" | "find" | "photo" | "note";
    Ring: {
      share: number;
      metres: number;
    };
    SearchResult: {
      detection: null | number;
    };
    Sector: {
      id: string;
      name: string;
      corners: components["schemas"]["Spot"][];
      weight: number;
    };
    SectorOdds: {
      sector: components["schemas"]["Sector"];
      squareMetres: number;
      probability: null | number;
      coverage: number;
      detection: number;
      searched: null | components["schemas"]["EmptySearch"];
    };
    SetupView: {
      service: string;
      name: string;
      mapExtent: null | [number, number][];
      mapCredit: null | string;
      tiles: null | components["schemas"]["Tiles"];
    };
    SignedIn: {
      token: string;
      name: string;
      role: string;
    };
    Spot: {
      latitude: number;
      longitude: number;
    };
    SseItemOfLiveEvent: {
      data: components["schemas"]["LiveEvent"];
      eventType: null | string;
      eventId: null | string;
      reconnectionInterval: null | string;
    };
    Subject: {
      seenAt: null | string;
      lastKnown: null | components["schemas"]["Spot"];
      uncertaintyMetres: number;
      basis: string;
      speedKmh: number;
      medianMetres: number;
    };
    Team: {
      id: string;
      name: string;
      members: string[];
      callsigns: string[];
      sweepWidthMetres: number;
      terminal: null | number;
    };
    TeamView: {
      team: components["schemas"]["Team"];
      sector: null | string;
      progress: components["schemas"]["Progress"];
    };
    Tiles: {
      url: string;
      wmsLayers: null | string;
    };
    TrackerState: {
      id: string;
      name: string;
      team: null | string;
      latest: null | components["schemas"]["TrailPoint"];
      isStale: boolean;
    };
    TrailPoint: {
      tracker: string;
      at: string;
      spot: components["schemas"]["Spot"];
      source: components["schemas"]["PointSource"];
      accuracyMetres: null | number;
      elevationMetres: null | number;
    };
    UnreadView: {
      operation: string;
      id: string;
      type: string;
      at: string;
      by: string;
      team: null | string;
      text: string;
      spot: null | components["schemas"]["Spot"];
    };
    Words: {
      text: string;
      team: null | string;
    };
  };
  responses: never;
  parameters: never;
  requestBodies: never;
  headers: never;
  pathItems: never;
}
