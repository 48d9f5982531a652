import {
  Controller,
  ExceptionHandler,
  Get,
  HttpError,
  type HttpRequest,
  HttpResponse,
  Post,
  UseGuards,
} from '@vernal/starter-rest';
import { z } from 'zod';

const Id = z.object({ id: z.coerce.number() });
const Draft = z.object({ title: z.string(), tags: z.array(z.string()).default([]) });
type Draft = z.infer<typeof Draft>;

class Person {
  name = '';
}
class Taken extends Error {
  slug = '';
}
class SignedIn {
  canActivate(request: HttpRequest): boolean {
    request.principal = new Person();
    return true;
  }
}

@Controller('/right', { inject: [Person] })
@UseGuards(SignedIn, 'byName')
export class Right {
  constructor(readonly person: Person) {}

  @Get bare() {}
  @Get() whole(_request: HttpRequest) {}
  @Get('/:name') text(_request: { params: { name: string } }) {}
  @Get('/:id', { params: Id }) converted(_request: { params: { id: number } }) {}
  @Post('/', { body: Draft }) principal(_request: { body: Draft; principal: Person; signal: AbortSignal }) {}
  @Post('/', { body: Draft }) typed(_request: HttpRequest<{ body: Draft; principal: Person }>) {}
  @Get() header(_request: { headers: { authorization?: string } }) {}
  @Get() passed(request: HttpRequest<{ principal: Person }>) {
    this.whole(request);
  }
  @Post('/', { body: Draft }) untyped(_request: HttpRequest) {}
  @Post('/', { body: Person, response: Person }) instance({ body }: { body: Person }) {
    return body;
  }
  @Get('/', { response: Draft }) async more() {
    return { title: '', secret: 1 };
  }
  @Get('/', { response: Draft }) wrapped() {
    return new HttpResponse({ status: 201, body: { title: '' } });
  }
  @Get('/', { response: Draft }) empty() {
    return new HttpResponse({ status: 304 });
  }
  @Get('/', { response: Draft }) throwing(): Promise<Draft> {
    throw new HttpError(404);
  }
  @ExceptionHandler(Taken) taken({ slug }: Taken, _request: HttpRequest) {
    return new HttpError(409, slug);
  }
  @ExceptionHandler(Taken, RangeError) async several(_error: Error) {
    return new HttpResponse();
  }
}

// @ts-expect-error the constructor takes another type
@Controller('/wrong', { inject: [Person] })
// @ts-expect-error it has no canActivate
@UseGuards(Person)
export class Wrong {
  constructor(readonly taken: Taken) {}

  // @ts-expect-error without a schema, a parameter is text
  @Get('/:id') unconverted(_request: { params: { id: number } }) {}
  // @ts-expect-error the schema gives a number
  @Get('/:id', { params: Id }) converted(_request: { params: { id: string } }) {}
  // @ts-expect-error the schema has no such field
  @Post('/', { body: Draft }) field(_request: { body: { author: string } }) {}
  // @ts-expect-error nothing validates the body
  @Post('/') unchecked(_request: { body: Draft }) {}
  // @ts-expect-error without a schema, a query holds text
  @Get('/') query(_request: { query: { limit: number } }) {}
  // @ts-expect-error a request has no such part
  @Get('/') part(_request: { user: Person }) {}
  // @ts-expect-error a method gets one argument
  @Get('/') second(_request: HttpRequest, _response: Person) {}
  // @ts-expect-error the result lacks a field
  @Get('/', { response: Draft }) async result() {
    return { name: '' };
  }
  // @ts-expect-error the result may be missing
  @Get('/', { response: Draft }) missing(): Draft | undefined {
    return undefined;
  }
  // @ts-expect-error there is no such option
  @Get('/', { querry: Id }) typo() {}
  // @ts-expect-error the handler takes another error
  @ExceptionHandler(RangeError) other(_error: Taken) {}
  // @ts-expect-error a handler gives a response or an error
  @ExceptionHandler(Taken) plain() {
    return { slug: '' };
  }
}
