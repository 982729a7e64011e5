<?xml version="1.0" encoding="UTF-8"?>
<!-- A carrier trunk dials 911 with no location and sends a 440 Hz tone. The caller's number is given by -s. -->
<scenario name="Plain 911 call">
  <send retrans="500" start_rtd="answer" start_txn="invite">
    <![CDATA[
      INVITE sip:911@[remote_ip]:[remote_port] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:[service]@[local_ip]:[local_port]>;tag=[pid]-[call_number]
      To: <sip:911@[remote_ip]:[remote_port]>
      Call-ID: [call_id]
      CSeq: 1 INVITE
      Contact: <sip:[service]@[local_ip]:[local_port];transport=[transport]>
      P-Asserted-Identity: <tel:[service]>
      Content-Type: application/sdp
      Content-Length: [len]

      v=0
      o=- 1 1 IN IP[local_ip_type] [local_ip]
      s=-
      c=IN IP[media_ip_type] [media_ip]
      t=0 0
      m=audio [rtpstream_audio_port] RTP/AVP 0
      a=rtpmap:0 PCMU/8000
    ]]>
  </send>

  <recv response="100" optional="true" response_txn="invite"/>
  <recv response="180" optional="true" response_txn="invite"/>
  <recv response="200" rrs="true" rtd="answer" response_txn="invite"/>

  <send ack_txn="invite">
    <![CDATA[
      ACK [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:[service]@[local_ip]:[local_port]>;tag=[pid]-[call_number]
      [last_To:]
      Call-ID: [call_id]
      CSeq: 1 ACK
      [routes]
      Content-Length: 0
    ]]>
  </send>

  <nop>
    <action>
      <exec rtp_stream="tone.ulaw,-1,0"/>
    </action>
  </nop>
  <pause/>

  <!-- Unless the transaction is named, SIPp takes a repeated 200 to the INVITE for the answer to this BYE. -->
  <send retrans="500" start_txn="bye">
    <![CDATA[
      BYE [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:[service]@[local_ip]:[local_port]>;tag=[pid]-[call_number]
      [last_To:]
      Call-ID: [call_id]
      CSeq: 2 BYE
      [routes]
      Content-Length: 0
    ]]>
  </send>

  <recv response="200" response_txn="bye"/>
</scenario>
