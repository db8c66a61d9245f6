<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.formferry</groupId>
    <artifactId>formferry-parent</artifactId>
    <version>0.4.0</version>
  </parent>

  <artifactId>mailer-worker</artifactId>
  <description>Renders and sends what was accepted, and records what became of it</description>

  <dependencies>
    <dependency>
      <groupId>dev.formferry</groupId>
      <artifactId>shared-storage</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.formferry</groupId>
      <artifactId>operations</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-mail</artifactId>
    </dependency>
    <dependency>
      <!-- The starter has it for run time only. SmtpConnection builds on its transport, to see each reply. -->
      <groupId>org.eclipse.angus</groupId>
      <artifactId>angus-mail</artifactId>
    </dependency>
    <dependency>
      <groupId>org.eclipse.angus</groupId>
      <artifactId>dsn</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.formferry</groupId>
      <artifactId>shared-model</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.formferry</groupId>
      <artifactId>shared-storage</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.icegreen</groupId>
      <artifactId>greenmail</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
