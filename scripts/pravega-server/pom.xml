<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>wirelock</groupId>
  <artifactId>pravega-server</artifactId>
  <version>1</version>
  <description>A Pravega server that keeps everything in memory, for the tests and the examples.</description>

  <dependencies>
    <dependency>
      <groupId>io.pravega</groupId>
      <artifactId>pravega-standalone</artifactId>
      <version>0.13.0</version>
      <exclusions>
        <!-- Storage that is not used. Hadoop also brings a protobuf that is too old for the server. -->
        <exclusion>
          <groupId>org.apache.hadoop</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>io.pravega</groupId>
          <artifactId>pravega-bindings</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.rocksdb</groupId>
          <artifactId>rocksdbjni</artifactId>
        </exclusion>
        <!-- It has the classes of the other Bouncy Castle, under another signature. -->
        <exclusion>
          <groupId>org.bouncycastle</groupId>
          <artifactId>bc-fips</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>
</project>
