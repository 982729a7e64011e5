<?xml version="1.0" encoding="UTF-8"?>
<!-- Calls with no media. Each line of the -inf file gives a latitude, a longitude and a word for the log. -->
<scenario name="Load">
  <send retrans="500" start_rtd="answer" start_txn="invite">
    <![CDATA[
      INVITE urn:service:sos SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
      Max-Forwards: 70
      From: <sip:[service]@[local_ip]:[local_port]>;tag=[pid]-[call_number]
      To: <urn:service:sos>
      Call-ID: [call_id]
      CSeq: 1 INVITE
      Contact: <sip:[service]@[local_ip]:[local_port];transport=[transport]>
      Geolocation: <cid:where@sipp.invalid>
      Geolocation-Routing: yes
      Content-Type: multipart/mixed;boundary=part
      Content-Length: [len]

      --part
      Content-Type: application/sdp

      v=0
      o=- 1 1 IN IP[local_ip_type] [local_ip]
      s=-
      c=IN IP[media_ip_type] [media_ip]
      t=0 0
      m=audio 9 RTP/AVP 0
      a=rtpmap:0 PCMU/8000

      --part
      Content-Type: application/pidf+xml
      Content-ID: <where@sipp.invalid>

      <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"
        xmlns:gml="http://www.opengis.net/gml" entity="pres:caller@sipp.invalid">
      <tuple id="caller"><status><gp:geopriv><gp:location-info>
      <gml:Point srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>[field0] [field1]</gml:pos></gml:Point>
      </gp:location-info><gp:usage-rules/></gp:geopriv></status></tuple>
      </presence>
      --part--
    ]]>
  </send>

  <recv response="100" optional="true" response_txn="invite"/>
  <recv response="180" optional="true" response_txn="invite"/>
  <recv response="200" rrs="true" rtd="answer" response_txn="invite">
    <action>
      <ereg regexp="sip:[^>]*" search_in="hdr" header="Contact:" assign_to="contact"/>
      <log message="answered [field2] [$contact]"/>
    </action>
  </recv>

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

  <pause/>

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

  <recv response="100" optional="true" response_txn="bye"/>
  <recv response="200" response_txn="bye">
    <action>
      <log message="closed"/>
    </action>
  </recv>
</scenario>
