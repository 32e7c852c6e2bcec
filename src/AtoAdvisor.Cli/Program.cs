using System.Text;
using AtoAdvisor.Cli;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

// A fault on another thread ends the process too, and would otherwise print its stack.
AppDomain.CurrentDomain.UnhandledException += (_, fault) =>
    Environment.Exit(Failures.Report((Exception)fault.ExceptionObject, Console.Error));
return await Ato.RunAsync(args, new Terminal(Console.Out, Console.Error, isInteractive: !Console.IsErrorRedirected));
