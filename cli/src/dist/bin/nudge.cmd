@echo off
rem Runs the nudge command. JAVA_HOME chooses the Java, and JAVA_OPTS adds options for it.
rem NUDGE_JARS names a folder of more jars, such as a login module for the brokers.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
rem The script for Unix says why. JAVA_OPTS that name a collector replace this one.
set "TUNING=-XX:MaxInlineLevel=6 -XX:FreqInlineSize=100 -XX:InlineSmallCode=1000"
set JAVA_OPTS 2>nul | findstr /r "+Use.*GC" >nul || set "TUNING=%TUNING% -XX:+UseParallelGC"
set "JARS=%~dp0..\lib\*"
if defined NUDGE_JARS set "JARS=%JARS%;%NUDGE_JARS%\*"
"%JAVA%" --enable-native-access=ALL-UNNAMED %TUNING% %JAVA_OPTS% -cp "%JARS%" dev.nudge.cli.Nudge %*
exit /b %ERRORLEVEL%
