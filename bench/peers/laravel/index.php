<?php
// The usual design: one Laravel route that validates the post and sends the mail before it answers.
// It has no session, cookie or CSRF middleware, which is in its favour.

use Illuminate\Contracts;
use Illuminate\Foundation;
use Illuminate\Http\Request;

require '/usr/share/php/Illuminate/autoload.php';

$app = new Foundation\Application(__DIR__);
$app->singleton(Contracts\Http\Kernel::class, Foundation\Http\Kernel::class);
$app->singleton(Contracts\Debug\ExceptionHandler::class, Foundation\Exceptions\Handler::class);

$app->booted(fn () => $app['router']->post('/f/contact', function (Request $request) use ($app) {
    $fields = $request->validate([
        'name' => 'required|string|max:100',
        'email' => 'required|email',
        'message' => 'required|string|max:5000',
    ]);
    $app['mailer']->send('contact', ['fields' => $fields], fn ($mail) => $mail
        ->to('owner@example.test')
        ->replyTo($fields['email'])
        ->subject("Message from {$fields['name']}"));

    return ['message' => 'Success'];
}));

$kernel = $app->make(Contracts\Http\Kernel::class);
$request = Request::capture();
$kernel->terminate($request, $kernel->handle($request)->send());
