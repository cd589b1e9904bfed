@echo off
rem The command line, as in: catalog build books.xlsx
setlocal
set "CATALOG_LIBRARIES=%~dp0Libraries"
"%~dp0python\python.exe" -m catalog %*
exit /b %errorlevel%
